//! Writing finite numbers with a given count of digits, or in another radix.

/// No double has more significant decimal digits than this.
const MAX_DIGITS: usize = 767;

/// A number that is not negative: `0.digits` times ten to the power of `point`.
struct Decimal {
    digits: Vec<u8>,
    point: i32,
}

impl Decimal {
    fn from_scientific(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).collect();
        Self { digits, point: exponent.parse().unwrap_or(0) + 1 }
    }

    fn exact(number: f64) -> Self {
        Self::from_scientific(&format!("{:.MAX_DIGITS$e}", number.abs()))
    }

    /// Keeps `count` digits. A half rounds up, where Rust's formatting would round it to even.
    fn rounded(mut self, count: i32) -> Self {
        let Ok(count) = usize::try_from(count) else { return Self { digits: Vec::new(), point: 0 } };
        let up = self.digits.get(count).is_some_and(|&digit| digit >= b'5');
        self.digits.truncate(count);
        if up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(last) => *last += 1,
                None => self = Self { digits: vec![b'1'], point: self.point + 1 },
            }
        }
        self
    }

    /// The digits at these places, with zeros where there are none.
    fn places(&self, places: std::ops::Range<i32>) -> String {
        let digit = |place| usize::try_from(place).ok().and_then(|place| self.digits.get(place).copied());
        places.map(|place| char::from(digit(place).unwrap_or(b'0'))).collect()
    }

    fn positional(&self, decimals: i32) -> String {
        let whole = self.places((self.point - 1).min(0)..self.point);
        with_fraction(whole, &self.places(self.point..self.point + decimals))
    }

    fn scientific(&self, decimals: i32) -> String {
        format!("{}e{:+}", with_fraction(self.places(0..1), &self.places(1..decimals + 1)), self.point - 1)
    }
}

fn with_fraction(whole: String, fraction: &str) -> String {
    if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") }
}

fn signed(number: f64, text: String) -> String {
    if number < 0.0 { format!("-{text}") } else { text }
}

pub(super) fn fixed(number: f64, decimals: i32) -> String {
    let exact = Decimal::exact(number);
    let count = exact.point + decimals;
    signed(number, exact.rounded(count).positional(decimals))
}

/// With no `decimals`, as many as tell the number from its neighbours.
pub(super) fn exponential(number: f64, decimals: Option<i32>) -> String {
    let text = match decimals {
        Some(decimals) => Decimal::exact(number).rounded(decimals + 1).scientific(decimals),
        None => {
            let shortest = Decimal::from_scientific(&format!("{:e}", number.abs()));
            shortest.scientific(shortest.digits.len() as i32 - 1)
        }
    };
    signed(number, text)
}

pub(super) fn precision(number: f64, count: i32) -> String {
    let rounded = Decimal::exact(number).rounded(count);
    let plain = (-5..=count).contains(&rounded.point);
    signed(
        number,
        if plain { rounded.positional(count - rounded.point) } else { rounded.scientific(count - 1) },
    )
}

/// The standard leaves the digits to the engine. Like Chromium, this writes a fraction until it tells the number
/// from its neighbours, and zeros for the places of a whole number that a double does not hold.
pub(super) fn in_radix(number: f64, radix: u32) -> String {
    const EXACT: f64 = (1u64 << 53) as f64;
    let (magnitude, base) = (number.abs(), f64::from(radix));
    let (mut whole, mut rest) = (magnitude.floor(), magnitude.fract());
    let mut tolerance = ((magnitude.next_up() - magnitude) / 2.0).max(0f64.next_up());
    let mut fraction: Vec<u32> = Vec::new();
    while rest >= tolerance {
        (rest, tolerance) = (rest * base, tolerance * base);
        let digit = rest as u32;
        fraction.push(digit);
        rest = rest.fract();
        if (rest > 0.5 || (rest == 0.5 && digit % 2 == 1)) && rest + tolerance > 1.0 {
            while fraction.pop_if(|digit| *digit + 1 == radix).is_some() {}
            match fraction.last_mut() {
                Some(last) => *last += 1,
                None => whole += 1.0,
            }
            break;
        }
    }
    let mut digits = Vec::new();
    while whole / base >= EXACT {
        whole /= base;
        digits.push(0);
    }
    while whole > 0.0 || digits.is_empty() {
        digits.push((whole % base) as u32);
        whole = (whole - whole % base) / base;
    }
    digits.reverse();
    let spell = |digits: &[u32]| {
        digits.iter().filter_map(|&digit| char::from_digit(digit, radix)).collect::<String>()
    };
    signed(number, with_fraction(spell(&digits), &spell(&fraction)))
}
