"""Random numbers from a lecturer's secret seed, and a warning when the seed can be guessed."""

import hashlib
import json
import math
import re
import secrets
import warnings

import numpy as np

# A guess takes at least a microsecond to test, so 2**40 of them take over ten days on one core.
_ENOUGH_BITS = 40
_PUBLISHED = (
    "a phrase that only you know",
    "a phrase that only the lecturer knows",
    "correct horse battery staple",
)
_OBVIOUS_WORDS = re.compile(
    "(?:plcourse|power|law|statistic|stat|physic|math|data|course|class|mystery|assignment|exam"
    "|final|midterm|resit|test|spring|summer|autumn|fall|winter|semester|term|week"
    "|secret|seed|password|passphrase|phrase|random|long|only|know|your|you|own|my|the)s?"
)
_KEY_ROWS = ("01234567890", "abcdefghijklmnopqrstuvwxyz", "qwertyuiop", "asdfghjkl", "zxcvbnm")


def seeded_rng(secret: str, *labels: str) -> np.random.Generator:
    """Return the generator that belongs to a secret and its labels, such as a student.

    Spaces round the secret make no difference. Stored assignments depend on this recipe.
    """
    if not isinstance(secret, str) or not secret.strip():
        raise ValueError(f"The secret is {secret!r}; give it as text that is not empty.")
    digest = hashlib.sha256(json.dumps([secret.strip(), *labels]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))


def warn_if_guessable(seed: str) -> None:
    """Warn if a student could find the seed by trying likely ones. Suggest a random one."""
    if is_guessable(seed):
        warnings.warn(
            "A student could guess this seed, and then compute every answer. If you have handed "
            f"out nothing yet, start again with a random seed such as {random_seed()} and "
            "write it down.",
            stacklevel=2,
        )


def random_seed() -> str:
    """Return 96 random bits that are easy to copy and need no quotes in a shell."""
    return "-".join(secrets.token_hex(2) for _ in range(6))


def is_guessable(seed: str) -> bool:
    """Add up a rough number of bits for each word and number, and compare it with the need.

    The rule has no dictionary, so it takes a quotation for a string of unrelated words.
    """
    text = seed[:300]  # the search for repeats would be slow on a very long text
    for phrase in _PUBLISHED:
        text = re.sub(r"[\W_]*".join(phrase.split()), " ", text, flags=re.IGNORECASE)
    text = re.sub(r"(.+?)\1{2,}|(.{3,}?)\2", r"\1\2", text)  # a repeat counts once
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", text)  # as in PowerLaws
    pieces = set(re.findall(r"\d+|[^\W\d_]+", text))
    return sum(map(_bits, pieces)) < _ENOUGH_BITS


def _bits(piece: str) -> float:
    folded = piece.casefold()
    if len(piece) > 2 and any(folded in row or folded in row[::-1] for row in _KEY_ROWS):
        return 5
    if re.fullmatch(r"(19|20)\d\d", piece):
        return 5
    if piece.isdecimal():
        return len(piece) * math.log2(10)
    if not _OBVIOUS_WORDS.sub("", folded):
        return 3 * len(_OBVIOUS_WORDS.findall(folded))
    if piece not in (piece.lower(), piece.upper(), piece.title()):  # as a password manager writes
        return len(piece) * math.log2(52)
    # A word counts as one of 2,000. A run of more than 11 letters may be several words.
    return min(len(piece) * math.log2(26), max(11, 2 * (len(piece) - 6)))
