//! The model against its stated rules. No expected value here comes from the model or the gateware.

mod matched_filter;
mod receiver;
mod synchronizer;
mod voter;
