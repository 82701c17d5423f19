//! IRIS Business BASIC.
