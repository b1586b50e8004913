//! Delivery statistics, link plans, field trials and studies, all on the golden model.
