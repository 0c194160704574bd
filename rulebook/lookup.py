from methods.cas import normalize_cas
from methods.rules import Rulebook


def cas_of(text: str, rulebook: Rulebook) -> str:
    """The CAS number of an exact name or synonym. Other text is left for the method to judge."""
    substance = None if normalize_cas(text) else rulebook.substance_named(text)
    return substance.cas if substance else text
