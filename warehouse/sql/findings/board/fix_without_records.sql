select mode from modes anti join record_modes using (mode_key) where status is not null
