"""MNE cannot save a name with letters outside ASCII or a semicolon, so these travel as their numbers."""

import re


def escaped(name: str) -> str:
    return re.sub(r"[^\0-\x7f]|;", lambda match: f"{{U+{ord(match[0]):04X}}}", name)


def unescaped(text: str) -> str:
    return re.sub(r"\{U\+([0-9A-F]{4,5})\}", lambda match: chr(int(match[1], 16)), text)
