"""Solves |u|² = ξ for u in Z[ω], where ω = e^{iπ/4} and ξ is in Z[√2] (Ross and Selinger, arXiv:1403.2975).

The integer ξ·ξ', where ξ' has -√2 for √2, is factored. Above each of its primes lies a prime π of Z[ω], which a
greatest common divisor finds, and |π|² is divided out of ξ. It fails only where a prime that is 7 modulo 8 has an odd
power.
"""

import math
from typing import NamedTuple

_SMALL_PRIMES = [n for n in range(3, 1000, 2) if all(n % d for d in range(3, math.isqrt(n) + 1, 2))]
_SMALL_PRODUCT = math.prod(_SMALL_PRIMES)
_MOST_RHO_STEPS = 2000
"""Enough for a factor up to about its square. Past that, the caller's next number is the cheaper try."""


class Cyclotomic(NamedTuple):
    """a + bω + cω² + dω³"""

    a: int
    b: int = 0
    c: int = 0
    d: int = 0

    @staticmethod
    def real(whole: int, root: int) -> "Cyclotomic":
        """whole + root·√2"""
        return Cyclotomic(whole, root, 0, -root)

    def times(self, other: "Cyclotomic") -> "Cyclotomic":
        a, b, c, d = self
        e, f, g, h = other
        return Cyclotomic(
            a * e - b * h - c * g - d * f,
            a * f + b * e - c * h - d * g,
            a * g + b * f + c * e - d * h,
            a * h + b * g + c * f + d * e,
        )

    def conjugate(self) -> "Cyclotomic":
        return Cyclotomic(self.a, -self.d, -self.c, -self.b)

    def divided_by(self, other: "Cyclotomic") -> tuple["Cyclotomic", "Cyclotomic"]:
        """The nearest quotient, and the remainder."""
        conjugate = other.conjugate()
        whole, root, _, _ = other.times(conjugate)
        norm = whole * whole - 2 * root * root
        scaled = self.times(conjugate).times(Cyclotomic.real(whole, -root))
        quotient = Cyclotomic(*[(2 * part + norm) // (2 * norm) for part in scaled])
        a, b, c, d = quotient.times(other)
        return quotient, Cyclotomic(self.a - a, self.b - b, self.c - c, self.d - d)

    def value(self) -> complex:
        return complex(self.a + (self.b - self.d) * math.sqrt(0.5), self.c + (self.b + self.d) * math.sqrt(0.5))


def _is_probably_prime(number: int) -> bool:
    """For a number with no small factor. A mistake costs a solution, since each is checked."""
    return number < _SMALL_PRIMES[-1] ** 2 or pow(2, number - 1, number) == 1


def _some_factor(number: int) -> int | None:
    """Pollard's rho."""
    slow = fast = 2
    for _ in range(_MOST_RHO_STEPS):
        slow = (slow * slow + 1) % number
        fast = ((fast * fast + 1) ** 2 + 1) % number
        if (factor := math.gcd(slow - fast, number)) > 1:
            return factor if factor < number else None
    return None


def primes_of_norm(norm: int) -> list[int] | None:
    """The prime factors of an odd ξ·ξ', with repeats. None if they rule a solution out, or are too hard to find."""
    primes = []
    small = math.gcd(norm, _SMALL_PRODUCT)
    for prime in _SMALL_PRIMES:
        if small == 1:
            break
        if small % prime == 0:
            small //= prime
            while norm % prime == 0:
                norm //= prime
                primes.append(prime)
            if prime % 8 == 7 and primes.count(prime) % 2:
                return None
    unsplit = [norm] if norm > 1 else []
    while unsplit:
        number = unsplit.pop()
        root = math.isqrt(number)
        if _is_probably_prime(number):
            primes.append(number)
        elif factor := root if root * root == number else _some_factor(number):
            unsplit += [factor, number // factor]
        else:
            return None
    return None if any(prime % 8 == 7 and primes.count(prime) % 2 for prime in primes) else primes


def _prime_above(prime: int, xi: Cyclotomic) -> Cyclotomic:
    """One that divides ξ. It is the common divisor with an element that is 0 modulo it."""
    if prime % 8 == 3:
        other = Cyclotomic(pow(-2, (prime + 1) // 4, prime), 1, 0, 1)  # ω + ω³ is √-2
    elif prime % 8 == 5:
        other = Cyclotomic(pow(2, (prime - 1) // 4, prime), 0, 1, 0)
    elif prime % 8 == 7:
        root2 = pow(2, (prime + 1) // 4, prime)
        other = Cyclotomic.real(-root2 if (xi.a + xi.b * root2) % prime == 0 else root2, 1)
    else:
        powers = (pow(base, (prime - 1) // 8, prime) for base in _SMALL_PRIMES)
        omega = next((power for power in powers if pow(power, 4, prime) == prime - 1), 0)
        other = Cyclotomic(-omega if (xi.a + xi.b * (omega - omega**3)) % prime == 0 else omega, 1)
    divisor = Cyclotomic(prime)
    while any(other):
        divisor, other = other, divisor.divided_by(other)[1]
    return divisor


def solve_norm_equation(xi: Cyclotomic, primes: list[int]) -> Cyclotomic | None:
    """``xi`` and its conjugate are positive, and ``primes`` is from :func:`primes_of_norm`."""
    solution = Cyclotomic(1)
    for prime in primes:
        if (xi.a * xi.a - 2 * xi.b * xi.b) % prime:
            continue
        factor = _prime_above(prime, xi)
        xi, remainder = xi.divided_by(factor.times(factor.conjugate()))
        if any(remainder):
            return None
        solution = solution.times(factor)
    if xi.a * xi.a - 2 * xi.b * xi.b != 1:
        return None
    # What is left is a power of (1 + √2)².
    while xi.b:
        sign = 1 if xi.b > 0 else -1
        xi, solution = xi.times(Cyclotomic.real(3, -2 * sign)), solution.times(Cyclotomic.real(sign, 1))
    return solution
