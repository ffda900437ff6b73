//! Where a real binary quartic can be non-negative.

use rug::Integer;

/// Halvings of each half of the projective line.
const DEPTH: u32 = 14;
/// Far above the rounding error of a Bernstein coefficient, which is under 2⁻⁵³·(4·DEPTH + 4).
const MARGIN: f64 = 1e-12;

/// Increasing intervals of x/z outside which the form is certainly negative.
///
/// The ends may be infinite, and are correctly rounded. They are sharpest near ±2^`scale`.
pub fn slopes(form: &[Integer; 5], scale: u32) -> Vec<[f64; 2]> {
    let parts: [(f64, i64); 5] = std::array::from_fn(|i| {
        let (mantissa, exponent) = form[i].to_f64_exp();
        let shift = if mantissa == 0.0 { 0 } else { scale * (4 - i as u32) };
        (mantissa, i64::from(exponent) + i64::from(shift))
    });
    let top = parts.iter().fold(0, |top, part| top.max(part.1));
    let [a, b, c, d, e] = parts.map(|(m, exponent)| m * ((exponent - top) as f64).exp2());

    // With x = 2^scale·u and z = 1 - |u|, the coefficients are those of a Bernstein basis in u.
    let whole = 1 << DEPTH;
    let mut cells = Vec::new();
    keep([a, -b / 4.0, c / 6.0, -d / 4.0, e], [-whole, 0], &mut cells);
    keep([e, d / 4.0, c / 6.0, b / 4.0, a], [0, whole], &mut cells);
    let slope = |u: i32| f64::from(u) / f64::from(whole - u.abs()) * (1u64 << scale) as f64;
    cells.into_iter().map(|cell| cell.map(slope)).collect()
}

/// Appends the parts of the cell on which the polynomial is not certainly negative.
fn keep(mut bernstein: [f64; 5], [low, high]: [i32; 2], cells: &mut Vec<[i32; 2]>) {
    let mut negative = 0;
    for b in bernstein {
        negative += u8::from(b < -MARGIN);
    }
    if negative == 5 {
        return;
    }
    if negative == 0 || high - low == 1 {
        match cells.last_mut() {
            Some(last) if last[1] == low => last[1] = high,
            _ => cells.push([low, high]),
        }
        return;
    }
    // De Casteljau's halving leaves the right half in place.
    let mut left = bernstein;
    for (step, first) in left.iter_mut().enumerate().skip(1) {
        for i in 0..5 - step {
            bernstein[i] = 0.5 * (bernstein[i] + bernstein[i + 1]);
        }
        *first = bernstein[0];
    }
    let middle = low.midpoint(high);
    keep(left, [low, middle], cells);
    keep(bernstein, [middle, high], cells);
}

/// The share of the box |x| ≤ 2^`scale`, 0 < z ≤ 1 that has its x/z in one of the intervals.
pub fn share(slopes: &[[f64; 2]], scale: u32) -> f64 {
    let swept = |slope: f64| {
        let s = slope / (1u64 << scale) as f64;
        if s.abs() <= 1.0 { s } else { 2.0f64.copysign(s) - 1.0 / s }
    };
    slopes.iter().map(|&[low, high]| (swept(high) - swept(low)) / 4.0).sum()
}
