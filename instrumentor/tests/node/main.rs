//! Tests that run instrumented code. They share one binary, because linking takes longer than they do.

mod behaviour;
mod entries;
mod positions;
mod reading;
mod support;

/// A test for each named file in a folder of `fixtures`, which passes its text to `$check`.
#[macro_export]
macro_rules! fixtures {
    ($folder:literal, $check:ident: $($name:ident),*) => {$(
        #[test]
        fn $name() {
            $check(include_str!(concat!("../fixtures/", $folder, "/", stringify!($name), ".js")));
        }
    )*};
}
