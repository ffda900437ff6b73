//! Discriminants, prime ideals and S-units against PARI.

mod common;

use ecrec::Context;
use ecrec::arith::poly::Poly;
use ecrec::field::{NumberField, SUnits};
use rug::Integer;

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
