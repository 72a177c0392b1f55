"""The technical headers of the usual exports, in the plain words by which any other log is understood."""

import re

_SAP_PM = {
    "equnr": "equipment number",
    "eqktx": "description of object",
    "descriptionoftechnicalobject": "description of object",
    "tplnr": "functional location",
    "aufnr": "order",
    "qmnum": "notification",
    "auart": "order type",
    "qmart": "notification type",
    "ilart": "maintenance activity type",
    "ktext": "short text",
    "qmtxt": "short text",
    "ausvn": "malfunction start date",
    "auztv": "malfunction start time",
    "ausbs": "malfunction end date",
    "auztb": "malfunction end time",
    "auszt": "breakdown duration",
    "maueh": "unit of measure",
    "msaus": "breakdown",
    "qmdat": "notification date",
    "mzeit": "notification time",
    "erdat": "created on",
    "aedat": "changed on",
    "gstrp": "basic start date",
    "gsuzp": "basic start time",
    "gltrp": "basic finish date",
    "gluzp": "basic finish time",
    "gstri": "actual start date",
    "gsuzi": "actual start time",
    "getri": "actual finish date",
    "geuzi": "actual finish time",
    "gstrs": "scheduled start",
    "gltrs": "scheduled finish",
    "strmn": "required start",
    "ltrmn": "required end",
    "reqstart": "required start",
    "reqend": "required end",
    "sttxt": "system status",
    "sysstatus": "system status",
    "anlzu": "system condition",
    "ismnw": "actual labour",
    "actualwork": "actual labour",
    "iwerk": "planning plant",
    "swerk": "maintenance plant",
}
_MAXIMO = {
    "wonum": "work order",
    "assetnum": "asset number",
    "eqnum": "asset number",
    "siteid": "site id",
    "worktype": "work type",
    "reportdate": "reported date",
    "faildate": "failure date",
    "actstart": "actual start",
    "actfinish": "actual finish",
    "actlabhrs": "actual labour hours",
    "estlabhrs": "estimated labour hours",
    "estdur": "estimated duration",
    "remdur": "estimated remaining duration",
    "targstartdate": "target start",
    "targcompdate": "target finish",
    "schedstart": "scheduled start",
    "schedfinish": "scheduled finish",
    "statusdate": "changed date",
    "changedate": "changed date",
    "pmnum": "plan",
    "jpnum": "plan",
}
_PLAIN = _SAP_PM | _MAXIMO
# SAP shortens a label to fit its column. The rest is what lower or upper case leaves of two words.
_SHORTENED = (
    (r"(?i)\bmalf(unctn|unct|n)?(\b|(?=start|end))", "malfunction "),
    (r"(?i)\(t\)", " time"),
    (r"(?i)\bfunct(ional)?\W*loc\w*", "functional location"),
    (r"(?i)\b(act|actual|date|time|job|work|event|outage|repair|fault|down)(end|up|to|in|out)", r"\1 \2"),
)


def in_plain_words(header: str) -> str:
    if plain := _PLAIN.get(re.sub(r"[\W_]", "", header).casefold()):
        return plain
    for pattern, words in _SHORTENED:
        header = re.sub(pattern, words, header)
    return header
