//! The square classes of a completion.

use rug::Integer;

use super::{MAX_DEGREE, Order, PrimeIdeal};

/// An isomorphism from K_𝔭*/squares to words under exclusive or. The lowest bit is the valuation.
#[derive(Clone, Debug)]
pub struct SquareClasses<'a> {
    ideal: &'a PrimeIdeal,
    /// Above 2, the residues modulo 4𝔭 and the class of each unit among them.
    dyadic: Option<(Residues, Vec<u8>)>,
    bits: u32,
}

impl<'a> SquareClasses<'a> {
    pub fn new(order: &Order, ideal: &'a PrimeIdeal) -> Self {
        if ideal.p != 2 {
            return Self { ideal, dyadic: None, bits: 2 };
        }
        let e = ideal.ramification(order);
        let residues = Residues::new(order, ideal, 2 * e + 1);
        let classes = residues.square_classes();
        Self { ideal, dyadic: Some((residues, classes)), bits: 2 + e * ideal.degree as u32 }
    }

    /// The dimension of the group.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The class of x ≠ 0.
    pub fn class(&self, x: &[Integer]) -> u64 {
        let ideal = self.ideal;
        let Some((residues, classes)) = &self.dyadic else {
            let (valuation, symbol) = match ideal.residue_norm(x).jacobi(&ideal.p) {
                0 => {
                    let (valuation, unit) = ideal.split_off(x);
                    (valuation, ideal.residue_norm(&unit).jacobi(&ideal.p))
                }
                symbol => (0, symbol),
            };
            return u64::from(valuation & 1) | u64::from(symbol < 0) << 1;
        };
        let class = |x: &[Integer]| classes[residues.index(bytes(x))];
        let (valuation, class) = match class(x) {
            NO_CLASS => {
                let (valuation, unit) = ideal.split_off(x);
                (valuation, class(&unit))
            }
            class => (0, class),
        };
        u64::from(valuation & 1) | u64::from(class) << 1
    }
}

/// Marks the residues that are not units.
const NO_CLASS: u8 = u8::MAX;

/// Coordinates modulo 8, in the low bits of a byte each.
type Bytes = u32;

const MODULO_8: Bytes = 0x0707_0707;

fn bytes(x: &[Integer]) -> Bytes {
    x.iter().rev().fold(0, |word, c| word << 8 | c.to_u32_wrapping() & 7)
}

/// The quotient of the order by a power of 𝔭 that divides 8, with its members numbered.
#[derive(Clone, Debug)]
struct Residues {
    /// For each row of the Hermite form of the power, its negative and log₂ of its diagonal entry.
    rows: Vec<(Bytes, u32)>,
    table: [[Bytes; MAX_DEGREE]; MAX_DEGREE],
}

impl Residues {
    fn new(order: &Order, ideal: &PrimeIdeal, exponent: u32) -> Self {
        let (n, basis) = (order.degree(), ideal.power(exponent, order).basis);
        let row =
            |i: usize| ((bytes(&basis[i]) * 7) & MODULO_8, basis[i][i].significant_bits() - 1);
        let product =
            |i: usize, j: usize| if i.max(j) < n { bytes(order.basis_product(i, j)) } else { 0 };
        let table = std::array::from_fn(|i| std::array::from_fn(|j| product(i, j)));
        Self { rows: (0..n).map(row).collect(), table }
    }

    fn index(&self, mut x: Bytes) -> usize {
        self.rows.iter().enumerate().rev().fold(0, |index, (i, &(row, bits))| {
            let entry = x >> (8 * i) & 7;
            x = (x + (entry >> bits) * row) & MODULO_8;
            index << bits | (entry & ((1 << bits) - 1)) as usize
        })
    }

    fn member(&self, mut index: usize) -> Bytes {
        self.rows.iter().enumerate().fold(0, |x, (i, &(_, bits))| {
            let entry = index as Bytes & ((1 << bits) - 1);
            index >>= bits;
            x | entry << (8 * i)
        })
    }

    /// The multiples of the basis by x.
    fn times(&self, x: Bytes) -> [Bytes; MAX_DEGREE] {
        self.table.map(|rows| combine(x, &rows))
    }

    /// The class modulo squares of each unit. Those with a class always form a group, which the
    /// next unit without one doubles.
    fn square_classes(&self) -> Vec<u8> {
        let size = 1 << self.rows.iter().map(|&(_, bits)| bits).sum::<u32>();
        let square = |x: Bytes| self.index(combine(x, &self.times(x)));
        let squares: Vec<usize> = (0..size).map(|index| square(self.member(index))).collect();
        // The ring is local, and the 16th power of its maximal ideal is 0.
        let units = (0..size).filter(|&index| (0..4).fold(index, |power, _| squares[power]) != 0);
        let (mut classes, mut group) = (vec![NO_CLASS; size], Vec::new());
        for square in units.clone().map(|unit| squares[unit]) {
            if std::mem::replace(&mut classes[square], 0) == NO_CLASS {
                group.push(square);
            }
        }
        let mut bit = 1;
        for unit in units {
            if classes[unit] == NO_CLASS {
                let times = self.times(self.member(unit));
                for k in 0..group.len() {
                    let product = self.index(combine(self.member(group[k]), &times));
                    classes[product] = classes[group[k]] | bit;
                    group.push(product);
                }
                bit *= 2;
            }
        }
        classes
    }
}

/// Σ xᵢ·rowsᵢ modulo 8. No byte overflows, as 4·7·7 < 256.
fn combine(x: Bytes, rows: &[Bytes; MAX_DEGREE]) -> Bytes {
    x.to_le_bytes().iter().zip(rows).map(|(&c, row)| Bytes::from(c) * row).sum::<Bytes>() & MODULO_8
}
