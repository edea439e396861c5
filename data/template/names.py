"""What a template calls its rates, stages and climate paths, and the keys that they get."""

import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from data.reading.numbers import tidy
from model.errors import InputError, quoted, unknown
from model.population.parts import MAX_KEY

# A key in quotes is taken letter for letter, though key_of would tidy it.
_LITERAL = re.compile(r'"([a-z][a-z0-9_]*)"')


def key_of(name: str) -> str:
    """ "Egg to smolt" is egg_to_smolt. A name in another script is spelt by its code points.

    Users' pins and scripts hold these keys, so a name must always give the same one.
    """
    letters_only = unicodedata.normalize("NFKD", name.casefold())
    spelt = "".join(
        c if c.isascii() else f"u{ord(c):x}" if c.isalnum() else " "
        for c in letters_only
        if not unicodedata.combining(c)
    )
    key = re.sub(r"[^a-z0-9]+", "_", spelt).strip("_")
    return (key if key[:1].isalpha() else f"n_{key}")[:MAX_KEY]


def written_key(key: str) -> str:
    """A key as its cell must hold it, to be read back the same."""
    return key if key_of(key) == key else f'"{key}"'


def folded(name: str) -> str:
    """A whole name for matching, without case, spacing, punctuation or a Latin letter's accents.

    Signs stay, so "Age 1" and "Age 1+" differ. So do the marks that are vowels in other scripts.
    """
    kept = ""
    for c in unicodedata.normalize("NFKD", tidy(name).casefold()):
        category = unicodedata.category(c)
        if category[0] == "M":
            kept += "" if kept[-1:].isascii() else c
        elif category in ("Sm", "So") and c != "°":
            kept += f" {c} "
        else:
            kept += c if c.isalnum() else " "
    return "_".join(kept.split()) or tidy(name)


@dataclass(eq=False)
class Named:
    name: str
    # What its row has under Key. Every row that the program writes has something there.
    key_cell: str = ""
    key: str = ""

    @property
    def is_keyed(self) -> bool:
        return bool(self.key_cell)

    def has_key(self, text: str) -> bool:
        """Whether a text is its Key, to the letter."""
        return self.is_keyed and text in (self.key, self.key_cell)


class Names:
    """Those of one sort of thing. Add them all, and then call `settle` for their keys."""

    def __init__(self, what: str, reserved: Collection[str] = ()) -> None:
        self.what, self.reserved = what, reserved
        # By its folded key or, where it has none, its folded name.
        self._all: dict[str, Named] = {}

    def add(self, name: str, key: str = "") -> Named:
        literal = _LITERAL.fullmatch(key)
        named = Named(name or key, key, literal[1] if literal else key and key_of(key))
        identity = key if literal else folded(key or name)
        if identity in self._all or self._with_key(named.key):
            raise InputError(f"Another {self.what} has this name or key. Rename one.")
        self._all[identity] = named
        return named

    def settle(self) -> None:
        """Where names would share a key, each that it does not spell in full gets its own ending.

        The ending comes from the name, so that moving a row moves no lever to another rate.
        """
        wanted = {named: named.key or key_of(named.name) for named in self._all.values()}
        for named, key in wanted.items():
            if key in self.reserved and not named.is_keyed:
                wanted[named] = f"{key}_{self.what}"
        users = Counter(wanted.values())
        for identity, named in self._all.items():
            named.key = wanted[named]
            if users[named.key] > 1 and not named.is_keyed and identity != named.key:
                ending = f"{zlib.crc32(identity.encode()):08x}"
                named.key = f"{named.key[: MAX_KEY - len(ending) - 1].rstrip('_')}_{ending}"

    def _with_key(self, key: str) -> Named | None:
        return next((named for named in self._all.values() if key and named.key == key), None)

    def identified(self, text: str) -> Named | None:
        """The one that has this Key or, if its row has none, this whole name."""
        by_key = self._with_key(text)
        if by_key and by_key.is_keyed:
            return by_key
        return self._all.get(text if _LITERAL.fullmatch(text) else folded(text))

    def find(self, text: str) -> Named | None:
        """What a cell means: as `identified`, or else by a name beside a Key, or a derived key."""
        if not text:
            return None
        if named := self.identified(text):
            return named
        wanted = folded(text)
        by_name = [named for named in self._all.values() if folded(named.name) == wanted]
        if len(by_name) > 1:
            keys = " or ".join(named.key for named in by_name)
            raise InputError(f"Several have the name {quoted(text)}. Write the key: {keys}.")
        return by_name[0] if by_name else self._with_key(text)

    def unknown(self, text: str, others: Collection[str] = ()) -> str:
        """Why a name cannot be used, with the nearest that can."""
        return unknown(self.what, text, [*others, *(n.name for n in self._all.values())]).reason

    def __len__(self) -> int:
        return len(self._all)
