//! The meteorgram model and gateware behind one interface.
