//! L-values, analytic ranks and traces against Cremona's tables and PARI.

mod common;

use ecrec::Context;
use ecrec::curve::{Curve, IsogenyClass, LocalData, MinimalCurve};
use ecrec::lseries::{Accuracy, Bsd, BsdClass, LSeries, traces};

fn minimal(curve: &Curve) -> MinimalCurve {
    MinimalCurve::new(curve, &Context::default()).unwrap().0
}

#[test]
fn ranks_values_and_sha_agree_with_cremona() {
    let context = Context::default();
    for row in common::table("cremona.csv").unwrap_or_default() {
        let (curve, expected) = (minimal(&row.curve()), row.get::<f64>("l_value"));
        let local = LocalData::new(&curve, &context).unwrap();
        let bsd = BsdClass::new(&IsogenyClass::new(&curve, &context).unwrap(), &local);
        let mut series = LSeries::new(&curve, &local, bsd.torsion_divisor());
        let (rank, rough) = series.analytic_rank(0, bsd.floor(), &context).unwrap();
        assert_eq!(rank, row.get::<u32>("rank"), "{row:?}");
        assert!(common::close(rough.value, expected, 0.01), "{rough:?} {row:?}");
        assert!((rough.value - expected).abs() <= rough.error, "{rough:?} {row:?}");
        let full = series.coefficient(rank, Accuracy::Full, &context).unwrap();
        assert!(common::close(full.value, expected, 1e-13), "{full:?} {row:?}");
        assert_eq!(bsd.members[0].sha(full, row.get("regulator")), Some(row.get("sha")), "{row:?}");
    }
}

#[test]
#[ignore = "sums 10^8 terms"]
fn ranks_from_4_to_8_agree_with_eclib() {
    for row in common::table("eclib_ranks.csv").unwrap_or_default() {
        let rank: u32 = row.get("rank");
        if rank <= 8 {
            let (curve, context) = (minimal(&row.curve()), Context::default());
            let local = LocalData::new(&curve, &context).unwrap();
            let floor = Bsd::new(&curve, &local).factor();
            let found = LSeries::new(&curve, &local, 1).analytic_rank(0, floor, &context);
            assert_eq!(found.unwrap().0, rank, "{row:?}");
        }
    }
}

#[test]
#[ignore = "starts PARI 500 times"]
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
