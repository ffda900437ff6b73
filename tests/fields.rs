//! Discriminants, prime ideals and S-units against PARI.

mod common;

use ecrec::Context;
use ecrec::arith::poly::Poly;
use ecrec::field::{NumberField, SUnits};
use rug::Integer;
use rug::ops::Pow;

/// Prints, for random fields, the polynomial and S on a line each, and then what is compared.
const SCRIPT: &str = r#"
setrand(1);
words(v) = print(strjoin(v, " "));
{for(k = 1, 600, n = 2 + k % 3;
  until(polisirreducible(f),
    f = x^n + sum(i = 1, n, (random(41) - 20) * 2^random(i + 1) * 3^random(i) * x^(n - i));
    if(n == 4 && k % 4 == 0, f = subst(x^2 + (random(41) - 20) * x + random(99), x, x^2)));
  S = factor(6 * abs(poldisc(f)))[, 1]~; K = bnfinit(f);
  P = concat([idealprimedec(K, p) | p <- S]);
  classes = matsnf(concat(matdiagonal(K.cyc), Mat([bnfisprincipal(K, Q, 0) | Q <- P])));
  dimension = (l -> K.r1 + K.r2 - 1 + (K.tu[1] % l == 0) + #P + #[c | c <- classes, c % l == 0]);
  words(Vecrev(f)); words(S);
  words([K.disc, K.r1, vecsort([[Q.p, Q.e, Q.f] | Q <- P]), dimension(2), if(K.r2 < 2, dimension(3), 0)]))}
"#;

#[test]
#[ignore = "slow"]
fn random_fields_agree_with_pari() {
    let Some(lines) = common::gp(SCRIPT) else { return };
    assert_eq!(lines.len(), 1800);
    let context = Context::default();
    let numbers =
        |line: &str| line.split(' ').map(|n| n.parse().unwrap()).collect::<Vec<Integer>>();
    for case in lines.chunks(3) {
        let field =
            NumberField::new(&Poly::new(numbers(&case[0])), &numbers(&case[1]), &context).unwrap();
        let ideals = field.ideals().iter();
        let mut ideals: Vec<[Integer; 3]> = ideals
            .map(|ideal| [ideal.p.clone(), ideal.ramification(&field).into(), ideal.degree.into()])
            .collect();
        ideals.sort();
        let [two, three] =
            [2, 3].map(|l| SUnits::new(&field, l, &context).map_or(0, |units| units.dimension()));
        let found =
            format!("{} {} {ideals:?} {two} {three}", field.discriminant(), field.signature().0);
        assert_eq!(found, case[2], "{}", case[0]);
    }
}

/// Cubic fields of 25 to 27 digits, of both signatures, with S and PARI's dimensions for l = 2, 3.
fn large_cubic_fields() -> impl Iterator<Item = (NumberField, [usize; 2])> {
    let cases: [([i64; 4], &[u128], _); 4] = [
        ([500_498_816_877, -174_986_295, 0, 1], &[467, 5_913_443, 196_733_865_032_291], [12, 11]),
        ([9_876_543_211, 1_234_567_891, 1, 1], &[1873, 5813, 1_718_477, 392_846_856_373], [14, 13]),
        ([-1_000_000_000_039, 0, 0, 1], &[1_000_000_000_039], [6, 5]),
        ([1_234_567, -987_654_321, 0, 1], &[7, 1571, 12_978_870_718_188_938_007_439], [12, 11]),
    ];
    cases.into_iter().map(|(poly, primes, dimensions)| {
        let primes: Vec<Integer> = [2, 3].iter().chain(primes).map(|&p| p.into()).collect();
        (NumberField::new(&Poly::new(poly), &primes, &Context::default()).unwrap(), dimensions)
    })
}

#[test]
fn sieved_units_have_paris_dimension_and_powers_for_norms() {
    for (field, dimensions) in large_cubic_fields() {
        for (l, dimension) in (2..).zip(dimensions) {
            let units = SUnits::new(&field, l, &Context::default()).unwrap();
            assert_eq!(units.dimension(), dimension);
            let norms: Vec<_> = units.factors().map(|x| field.norm(x).abs()).collect();
            for member in units.basis() {
                let mut norm: Integer =
                    member.iter().map(|&(k, e)| norms[k].clone().pow(e)).product();
                for p in field.primes() {
                    norm.remove_factor_mut(p);
                }
                assert!(norm.root_rem(Integer::new(), l).1.is_zero());
            }
        }
    }
}

#[test]
fn sieved_units_are_the_same_at_any_thread_count() {
    for (field, _) in large_cubic_fields() {
        let [one, three] =
            [1, 3].map(|n| SUnits::new(&field, 2, &Context::default().with_threads(n)).unwrap());
        assert!(one.factors().eq(three.factors()) && one.basis() == three.basis());
    }
}
