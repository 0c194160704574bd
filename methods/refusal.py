class Refusal(ValueError):
    """An input that no answer can be given for. `key` says where it is, as in `compounds[2].cas`."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key = key
        self.cause = cause

    def under(self, parent: str) -> "Refusal":
        return Refusal(".".join(filter(None, [parent, self.key])), self.cause)

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}" if self.key else self.cause


def quoted(value: object) -> str:
    """Someone's text, cut short and made printable, to be shown in a message."""
    text = "".join(letter if letter.isprintable() else "?" for letter in str(value)[:81])
    return f"“{text[:80]}…”" if len(text) > 80 else f"“{text}”"
