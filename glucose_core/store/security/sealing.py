"""AES-GCM under an account's key, and under a password stretched by Argon2id."""

import hashlib
import json
import os
import struct
import unicodedata
import zlib
from contextlib import suppress
from typing import Any

from argon2.low_level import Type, hash_secret_raw
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from glucose_core.store.errors import DamagedError
from glucose_core.store.security.punctuation import plain_punctuation, punctuation_variants

KEY_BYTES = 32
NONCE_BYTES = 12
SALT_BYTES = 16
CHECKSUM_BYTES = 32

# OWASP's parameters for Argon2id. Each box records its own, so they can be raised.
ARGON2_MEMORY_KIB = 19 * 1024
ARGON2_PASSES = 2
ARGON2_LANES = 1
# A box that asks for more than this would freeze a phone.
MOST_MEMORY_KIB = 512 * 1024
MOST_PASSES = 16

_HEADER = struct.Struct(f">IBB{SALT_BYTES}s{NONCE_BYTES}s")


class Seal:
    """Encrypts JSON values. `place` is the associated data, so a value cannot be moved to another row unnoticed."""

    def __init__(self, key: bytes) -> None:
        self._cipher = AESGCM(key)

    def encrypt(self, value: object, place: str) -> bytes:
        nonce = os.urandom(NONCE_BYTES)
        packed = zlib.compress(json.dumps(value, separators=(",", ":"), check_circular=False).encode(), 1)
        return nonce + self._cipher.encrypt(nonce, packed, place.encode())

    def decrypt(self, sealed: bytes, place: str) -> Any:
        try:
            packed = self._cipher.decrypt(sealed[:NONCE_BYTES], sealed[NONCE_BYTES:], place.encode())
        except (InvalidTag, TypeError, ValueError):
            raise DamagedError from None
        return json.loads(zlib.decompress(packed))


def encrypt_with_secret(contents: bytes, secret: str) -> bytes:
    """Returns a "box": the Argon2id parameters, the ciphertext, and a checksum to tell damage from a wrong secret."""
    salt, nonce = os.urandom(SALT_BYTES), os.urandom(NONCE_BYTES)
    header = _HEADER.pack(ARGON2_MEMORY_KIB, ARGON2_PASSES, ARGON2_LANES, salt, nonce)
    cipher = _derive_cipher(plain_punctuation(secret), salt, ARGON2_MEMORY_KIB, ARGON2_PASSES, ARGON2_LANES)
    body = header + cipher.encrypt(nonce, contents, header)
    return body + hashlib.sha256(body).digest()


def decrypt_with_secret(box: bytes, secret: str) -> bytes | None:
    """The contents, or None for a wrong password."""
    if not isinstance(box, bytes) or len(box) < _HEADER.size + CHECKSUM_BYTES:
        raise DamagedError
    body = box[:-CHECKSUM_BYTES]
    memory_kib, passes, lanes, salt, nonce = _HEADER.unpack_from(body)
    affordable = 1 <= passes <= MOST_PASSES and lanes >= 1 and 8 * lanes <= memory_kib <= MOST_MEMORY_KIB
    if hashlib.sha256(body).digest() != box[-CHECKSUM_BYTES:] or not affordable:
        raise DamagedError
    for spelling in punctuation_variants(secret):
        with suppress(InvalidTag):
            cipher = _derive_cipher(spelling, salt, memory_kib, passes, lanes)
            return cipher.decrypt(nonce, body[_HEADER.size :], body[: _HEADER.size])
    return None


def _derive_cipher(secret: str, salt: bytes, memory_kib: int, passes: int, lanes: int) -> AESGCM:
    # Keyboards differ in whether they send "ş" as one code point or two.
    typed = unicodedata.normalize("NFKC", secret).encode(errors="surrogatepass")
    return AESGCM(hash_secret_raw(typed, salt, passes, memory_kib, lanes, KEY_BYTES, Type.ID))
