//! Abstract values, objects and heaps.
