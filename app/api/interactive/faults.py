"""An error in the user's language."""

import re

from fleetram.evaluation.program.faults import advice_on
from fleetram.reports.language import Language
from fleetram.schemas.errors import FileRefusedError


def in_words(say: Language, error: Exception) -> str:
    if isinstance(error, FileRefusedError):
        text = error.message.text(say.code)
    elif isinstance(error, OSError):
        text = f"{error.strerror or error} ({error.filename}). {say(advice_on(error))}."
    else:
        text = say(error.args[0] if error.args and isinstance(error.args[0], str) else str(error))
    is_untranslated = say.code == "ko" and not re.search("(니다|시오)[.(]", text)
    return say("This could not be done: {why}", why=text) if is_untranslated else text
