//! L-values, analytic ranks and traces against Cremona's tables and PARI.

mod common;

use ecrec::Context;
use ecrec::curve::{Curve, LocalData, MinimalCurve};
use ecrec::lseries::{Accuracy, LSeries, traces};

fn minimal(curve: &Curve) -> MinimalCurve {
    MinimalCurve::new(curve, &Context::default()).unwrap().0
}

fn series(curve: &Curve, torsion_divisor: u32) -> LSeries {
    let curve = minimal(curve);
    LSeries::new(&curve, &LocalData::new(&curve, &Context::default()).unwrap(), torsion_divisor)
}

#[test]
fn ranks_and_values_agree_with_cremona() {
    let context = Context::default();
    for row in common::table("cremona.csv").unwrap_or_default() {
        let (torsion, expected): (u32, f64) = (row.get("torsion_order"), row.get("l_value"));
        let floor =
            row.get::<f64>("omega") * row.get::<f64>("tamagawa") / f64::from(torsion.pow(2));
        let mut series = series(&row.curve(), torsion);
        let (rank, rough) = series.analytic_rank(0, floor, &context).unwrap();
        assert_eq!(rank, row.get::<u32>("rank"), "{row:?}");
        assert!(common::close(rough.value, expected, 0.01), "{rough:?} {row:?}");
        assert!((rough.value - expected).abs() <= rough.error, "{rough:?} {row:?}");
        let full = series.coefficient(rank, Accuracy::Full, &context).unwrap();
        assert!(common::close(full.value, expected, 1e-13), "{full:?} {row:?}");
    }
}

#[test]
#[ignore = "sums 10^8 terms"]
fn ranks_from_4_to_8_agree_with_eclib() {
    for row in common::table("eclib_ranks.csv").unwrap_or_default() {
        let rank: u32 = row.get("rank");
        if rank <= 8 {
            let found = series(&row.curve(), 1).analytic_rank(0, 0.1, &Context::default());
            assert_eq!(found.unwrap().0, rank, "{row:?}");
        }
    }
}

#[test]
#[ignore = "PARI takes half a minute"]
fn traces_of_all_sizes_agree_with_pari() {
    let mut random = fastrand::Rng::with_seed(1);
    for row in common::table("cremona.csv").unwrap_or_default() {
        if random.u32(..4) > 0 {
            continue;
        }
        let (start, curve) = (random.u64(..1 << 39) >> random.u32(..30), row.curve());
        let (ainvs, last) = (common::gp_curve(&curve), start + 9999);
        let script =
            format!("E = ellinit({ainvs}); forprime(p = {start}, {last}, print(ellap(E, p)))");
        let Some(expected) = common::gp(&script) else { return };
        let torsion = row.get("torsion_order");
        let found =
            traces(&minimal(&curve), start..last + 1, torsion, &Context::default()).unwrap();
        assert!(found.traces.iter().map(i32::to_string).eq(expected), "{start} {row:?}");
    }
}
