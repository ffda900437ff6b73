//! Residues modulo a machine word, and square roots modulo any prime.

use rug::{Complete, Integer};

/// n mod m, in `0..m`.
pub fn residue(n: &Integer, m: u64) -> u64 {
    match u32::try_from(m) {
        Ok(m) => u64::from(n.mod_u(m)),
        Err(_) => n.modulo_ref(&Integer::from(m)).complete().to_u64_wrapping(),
    }
}

/// a·b mod m.
#[inline]
pub fn mul_mod(a: u64, b: u64, m: u64) -> u64 {
    match a.checked_mul(b) {
        Some(product) => product % m,
        None => (u128::from(a) * u128::from(b) % u128::from(m)) as u64,
    }
}

/// base^exponent mod m.
pub fn pow_mod(mut base: u64, mut exponent: u64, m: u64) -> u64 {
    let mut power = 1 % m;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = mul_mod(power, base, m);
        }
        base = mul_mod(base, base, m);
        exponent >>= 1;
    }
    power
}

/// The inverse of a modulo m < 2^63, if they are coprime.
pub fn inverse_mod(a: u64, m: u64) -> Option<u64> {
    let (mut r, mut next_r) = (m, a % m);
    let (mut t, mut next_t) = (0_i64, 1_i64);
    while next_r != 0 {
        let q = r / next_r;
        (r, next_r) = (next_r, r - q * next_r);
        (t, next_t) = (next_t, t - q as i64 * next_t);
    }
    (r == 1).then(|| t.rem_euclid(m as i64) as u64)
}

/// The Jacobi symbol (a/n), for odd n.
pub fn jacobi(a: u64, mut n: u64) -> i32 {
    let mut a = a % n;
    let mut flips = 0;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        flips ^= u64::from(twos) & (n >> 1 ^ n >> 2);
        if a < n {
            flips ^= (a & n) >> 1;
            (a, n) = (n, a);
        }
        a -= n;
    }
    if n == 1 { 1 - 2 * (flips & 1) as i32 } else { 0 }
}

/// The Kronecker symbol (d/n) of a discriminant d.
pub fn kronecker(d: i64, n: u64) -> i32 {
    if n == 0 {
        return i32::from(d == 1);
    }
    let (twos, odd) = (n.trailing_zeros(), n >> n.trailing_zeros());
    let at_two: i32 = [0, 1, 0, -1, 0, -1, 0, 1][(d & 7) as usize];
    let residue = d.unsigned_abs() % odd;
    at_two.pow(twos) * jacobi(if d < 0 { odd - residue } else { residue }, odd)
}

/// A square root of `a` modulo the prime `p`, in `0..p`, by Tonelli and Shanks.
///
/// `None` for a non-residue. Primality is assumed.
pub fn sqrt_mod(a: &Integer, p: &Integer) -> Option<Integer> {
    let a = a.modulo_ref(p).complete();
    if a <= 1 {
        return Some(a);
    }
    if a.jacobi(p) != 1 {
        return None;
    }
    let power = |base: &Integer, exponent: &Integer| base.clone().pow_mod(exponent, p).ok();
    let mut twos = (p - 1_u32).complete().find_one(0)?;
    let odd = (p >> twos).complete();
    let half = power(&a, &(&odd >> 1_u32).complete())?;
    let mut root = a * &half % p;
    let mut error = half * &root % p;
    if error == 1 {
        return Some(root);
    }
    let mut generator =
        power(&(2..u32::MAX).map(Integer::from).find(|z| z.jacobi(p) == -1)?, &odd)?;
    while error != 1 {
        let mut square = error.clone();
        let order = (1..twos).find(|_| {
            square.square_mut();
            square %= p;
            square == 1
        })?;
        let step = power(&generator, &(Integer::from(1) << (twos - order - 1)))?;
        generator = step.square_ref().complete() % p;
        root = root * step % p;
        error = error * &generator % p;
        twos = order;
    }
    Some(root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_routines_agree_with_gmp() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let m = random.u64(..) >> random.u32(1..62) | 3;
            let (a, e) = (random.u64(..), random.u64(..));
            let (big_a, big_m) = (Integer::from(a), Integer::from(m));
            assert_eq!(jacobi(a, m), big_a.jacobi(&big_m));
            let (d, n) = (a as i64 & !2, m >> 8 << (e % 4));
            assert_eq!(kronecker(d, n), Integer::from(d).kronecker(&n.into()));
            assert_eq!(inverse_mod(a, m).map(Integer::from), big_a.clone().invert(&big_m).ok());
            assert_eq!(residue(&-big_a.clone(), m), (m - a % m) % m);
            assert_eq!(pow_mod(a, e, m), big_a.pow_mod(&e.into(), &big_m).unwrap());
        }
    }

    #[test]
    fn exactly_the_residues_have_roots() {
        for p in [2_u32, 3, 5, 17, 97, 257, 769] {
            for a in 0..p {
                let square = sqrt_mod(&a.into(), &p.into()).map(|root| root.square() % p);
                assert_eq!(square, (0..p).any(|x| x * x % p == a).then(|| a.into()));
            }
        }
    }
}
