select requirement, unmatched as key from scopes where unmatched is not null
