"""Prime numbers below 2⁶⁴, for arithmetic on residues."""

from collections.abc import Iterator
from functools import lru_cache

# No composite number below 2^64 passes the Miller–Rabin test for all of these bases.
WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


def primes_below(limit: int) -> Iterator[int]:
    """Yield the primes below a limit of at most 2⁶⁴, largest first.

    Parameters
    ----------
    limit : int
        It is not yielded itself, even if it is prime.

    Yields
    ------
    int
        The next smaller prime, down to 2.

    Notes
    -----
    Chapter 18 computes modulo primes.

    Examples
    --------
    >>> from lessons_lib import modular
    >>> list(modular.primes_below(12))
    [11, 7, 5, 3, 2]
    """
    return filter(is_prime, range(limit - 1, 1, -1))


@lru_cache(maxsize=4096)
def is_prime(n: int) -> bool:
    if any(n % base == 0 for base in WITNESSES):
        return n in WITNESSES
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    odd = (n - 1) >> twos
    return all(
        pow(base, odd, n) == 1 or any(pow(base, odd << j, n) == n - 1 for j in range(twos))
        for base in WITNESSES
    )
