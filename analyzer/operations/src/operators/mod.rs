//! The operators of the language, and the tests that the interpreter branches on.

mod arithmetic;
mod bitwise;
mod comparison;
mod conversion;
mod equality;
mod member;
pub(crate) mod numeric;
mod predicate;

pub use arithmetic::{ADD, DECREMENT, DIVIDE, INCREMENT, MULTIPLY, NEGATE, POWER, REMAINDER, SUBTRACT};
pub use bitwise::{BIT_AND, BIT_NOT, BIT_OR, BIT_XOR, SHIFT_LEFT, SHIFT_RIGHT, SHIFT_RIGHT_UNSIGNED};
pub use comparison::{GREATER, GREATER_OR_EQUAL, LESS, LESS_OR_EQUAL};
pub use conversion::{TO_NUMBER, TO_NUMERIC, TO_STRING};
pub use equality::{EQUAL, SAME_VALUE, STRICT_EQUAL};
pub use member::{CHARACTER_AT, LENGTH, SELECT};
pub use predicate::{
    AND, HAS_TYPE, IS_ABSENT, IS_NAN, IS_NULLISH, IS_OBJECT, IS_UNDEFINED, NOT, OR, TRUTHY, TYPE_OF,
};
