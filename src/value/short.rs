//! The fast path for decimals whose digits fit a machine word, as nearly every figure's do.
//!
//! Each operation here either gives exactly what the general one gives, or declines.

use rust_decimal::Decimal;

use super::operator::Operator;
use super::rounding::Direction;

const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < 20 {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

#[inline(always)]
fn power_of_ten(exponent: u32) -> Option<u64> {
    POWERS_OF_TEN.get(exponent as usize).copied()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Short {
    pub(super) digits: u64,
    pub(super) places: u32,
    pub(super) negative: bool,
}

impl Short {
    #[inline(always)]
    pub(super) fn of(number: Decimal) -> Option<Self> {
        let parts = number.unpack();
        let digits = u64::from(parts.mid) << 32 | u64::from(parts.lo);
        (parts.hi == 0).then_some(Self { digits, places: parts.scale, negative: parts.negative })
    }

    #[inline(always)]
    pub(super) fn decimal(self) -> Decimal {
        Decimal::from_parts(self.digits as u32, (self.digits >> 32) as u32, 0, self.negative, self.places)
    }

    /// The number, if it is written without places and is small enough to count places with.
    #[inline(always)]
    pub(super) fn count(self) -> Option<i32> {
        (self.places == 0 && !self.negative && self.digits <= 28).then_some(self.digits as i32)
    }

    #[inline(always)]
    fn trimmed(mut self) -> Self {
        while self.places > 0 && self.digits.is_multiple_of(10) {
            self.digits /= 10;
            self.places -= 1;
        }
        self
    }

    /// A result that is exact.
    #[inline(always)]
    pub(super) fn apply(self, operator: Operator, other: Self) -> Option<Self> {
        match operator {
            Operator::Add => self.add(other),
            Operator::Subtract => self.add(Self { negative: !other.negative, ..other }),
            Operator::Multiply => self.multiply(other),
            Operator::Divide => self.divide(other),
            _ => None,
        }
    }

    /// A result to the nearest of `places`, without working out digits only to drop them.
    #[inline(always)]
    pub(super) fn apply_rounded(self, operator: Operator, other: Self, places: i32) -> Option<Self> {
        match operator {
            Operator::Divide => self.quotient(other, places),
            Operator::Power => self.power(other, places),
            _ => self.apply(operator, other)?.round(places, Direction::Nearest),
        }
    }

    #[inline(always)]
    pub(super) fn add(self, other: Self) -> Option<Self> {
        let places = self.places.max(other.places);
        let a = self.digits.checked_mul(power_of_ten(places - self.places)?)?;
        let b = other.digits.checked_mul(power_of_ten(places - other.places)?)?;
        let digits = if self.negative == other.negative { a.checked_add(b)? } else { a.abs_diff(b) };
        Some(Self { digits, places, negative: if a >= b { self.negative } else { other.negative } })
    }

    #[inline(always)]
    pub(super) fn multiply(self, other: Self) -> Option<Self> {
        let places = Some(self.places + other.places).filter(|&places| places <= Decimal::MAX_SCALE)?;
        let digits = self.digits.checked_mul(other.digits)?;
        Some(Self { digits, places, negative: self.negative != other.negative }.trimmed())
    }

    /// A quotient that comes out even within a few more places.
    #[inline(always)]
    fn divide(self, other: Self) -> Option<Self> {
        const MORE: u32 = 6;
        let places =
            (self.places + MORE).checked_sub(other.places).filter(|&places| places <= Decimal::MAX_SCALE)?;
        let top = self.digits.checked_mul(POWERS_OF_TEN[MORE as usize])?;
        let digits = top.checked_div(other.digits).filter(|digits| digits * other.digits == top)?;
        Some(Self { digits, places, negative: self.negative != other.negative }.trimmed())
    }

    /// A positive number to a fractional power, unless it is so near a half that its noise has a say.
    #[inline(always)]
    fn power(self, exponent: Self, places: i32) -> Option<Self> {
        // Under these bounds the noise is less than a third of this share of the result.
        const MARGIN: f64 = 1e-13;
        let places = u32::try_from(places).ok().filter(|&places| places <= 10)?;
        let exponent = exponent.to_float().filter(|&float| {
            float.abs() < 64.0 && float != f64::from(float as i32) && self.digits > 0 && !self.negative
        })?;
        let units = libm::pow(self.to_float()?, exponent) * POWERS_OF_TEN[places as usize] as f64;
        let whole = (1.0..1e11).contains(&units).then_some(units as i64)?;
        let past_half = units - whole as f64 - 0.5;
        let digits = whole.cast_unsigned() + u64::from(past_half > 0.0);
        (past_half.abs() > units * MARGIN).then_some(Self { digits, places, negative: false })
    }

    #[inline(always)]
    pub(super) fn round(self, places: i32, direction: Direction) -> Option<Self> {
        let places = u32::try_from(places).ok().filter(|&places| places <= Decimal::MAX_SCALE)?;
        if self.places <= places {
            return Some(Self {
                digits: self.digits.checked_mul(power_of_ten(places - self.places)?)?,
                places,
                ..self
            });
        }
        let unit = power_of_ten(self.places - places)?;
        let goes_up = match direction {
            Direction::Nearest => self.digits % unit >= unit / 2,
            Direction::AwayFromZero => !self.digits.is_multiple_of(unit),
            Direction::TowardZero => false,
        };
        Some(Self { digits: self.digits / unit + u64::from(goes_up), places, ..self })
    }

    #[inline(always)]
    fn quotient(self, divisor: Self, places: i32) -> Option<Self> {
        // Under these bounds a quotient is a half exactly, or further from one than noise reaches.
        const LARGEST_DIVISOR: u64 = POWERS_OF_TEN[12];
        const LARGEST_QUOTIENT: u64 = POWERS_OF_TEN[9];
        let places = u32::try_from(places).ok().filter(|&places| places <= 10)?;
        let shift = places + divisor.places;
        let top = self.digits.checked_mul(power_of_ten(shift.saturating_sub(self.places))?)?;
        let bottom = divisor
            .digits
            .checked_mul(power_of_ten(self.places.saturating_sub(shift))?)
            .filter(|bottom| (1..LARGEST_DIVISOR).contains(bottom))?;
        let digits = top / bottom + u64::from(2 * (top % bottom) >= bottom);
        (digits < LARGEST_QUOTIENT).then_some(Self {
            digits,
            places,
            negative: self.negative != divisor.negative,
        })
    }

    /// Both the digits and the power of ten are exact as floats, so the one division rounds correctly.
    #[inline(always)]
    pub(super) fn to_float(self) -> Option<f64> {
        let size =
            Some(self.digits).filter(|&digits| digits < 1 << 53)? as f64 / power_of_ten(self.places)? as f64;
        Some(if self.negative { -size } else { size })
    }

    /// A float's first 15 significant digits, by scaling its binary digits exactly, in integers.
    #[inline(always)]
    pub(super) fn from_float(float: f64) -> Option<Self> {
        const DECADES: [f64; 10] = [1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5];
        let decade = DECADES.iter().filter(|&&start| float.abs() >= start).count();
        let places = 19 - Some(decade).filter(|decade| (1..DECADES.len()).contains(decade))?;
        let bits = float.abs().to_bits();
        let shift = 1075 - (bits >> 52);
        let scaled = u128::from(bits & ((1 << 52) - 1) | 1 << 52) * u128::from(POWERS_OF_TEN[places]);
        let (digits, rest, half) = ((scaled >> shift) as u64, scaled & ((1 << shift) - 1), 1 << (shift - 1));
        let digits = digits + u64::from(rest > half || (rest == half && digits % 2 == 1));
        Some(Self { digits, places: places as u32, negative: float < 0.0 }.trimmed())
    }
}
