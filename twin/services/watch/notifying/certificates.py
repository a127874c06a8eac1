"""Verifying a receiver's certificate, and saying why one is refused."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import Field

from twin.base.environment import Settings

# OpenSSL's X509_V_ERR codes for the rules of RFC 5280 that it applies only in its strict mode.
STRICT_RULES = frozenset(range(78, 95)) - {79}
# Its codes for a chain that ends at no trusted authority.
UNKNOWN_AUTHORITY = (2, 18, 19, 20, 21)


class CertificateSettings(Settings):
    is_strict: bool | None = Field(None, alias="TWIN_STRICT_CERTIFICATES", description="on or off")


def tls_context() -> ssl.SSLContext:
    """It always verifies the chain, the dates and the host's name. The strict rules are Python's default from 3.13."""
    context = ssl.create_default_context()
    if (is_strict := CertificateSettings.read().is_strict) is not None:
        others = context.verify_flags & ~ssl.VERIFY_X509_STRICT
        context.verify_flags = others | ssl.VERIFY_X509_STRICT if is_strict else others
    return context


@contextmanager
def refusals_explained() -> Iterator[None]:
    try:
        yield
    except ssl.SSLCertVerificationError as error:
        told = f"the receiver's certificate was refused ({error.verify_message.rstrip('.')})"
        if error.verify_code in STRICT_RULES:
            told += (
                "; it or its authority breaks a rule of RFC 5280, which Python enforces from 3.13 on. "
                "Have it issued anew, or set TWIN_STRICT_CERTIFICATES=off"
            )
        elif error.verify_code in UNKNOWN_AUTHORITY:
            told += "; if the shop has its own authority, name that one's PEM file in SSL_CERT_FILE"
        raise ConnectionError(told) from error
