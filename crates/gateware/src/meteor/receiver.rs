//! The choice between the receivers.

use super::coded::CodedReceiver;
use super::combining::Combining;
use super::common::ports::ReceiverPorts;
use super::paper::PaperReceiver;
use crate::kit::*;
use meteorgram_model::{Config, ReceiverChoice};
use std::ops::{Deref, DerefMut};

trait AnyReceiver: Block + DerefMut<Target = ReceiverPorts> {}

impl AnyReceiver for CodedReceiver {}
impl AnyReceiver for Combining {}
impl AnyReceiver for PaperReceiver {}

/// The receiver that a [`Config`] describes.
pub struct Receiver(Box<dyn AnyReceiver>);

impl Receiver {
    pub fn new(config: &Config) -> Self {
        match config.choice() {
            ReceiverChoice::Combining => Self(Box::new(Combining::new(config))),
            ReceiverChoice::Coded => Self(Box::new(CodedReceiver::new(config))),
            ReceiverChoice::Paper | ReceiverChoice::Sliced(_) => {
                Self(Box::new(PaperReceiver::new(config)))
            }
        }
    }
}

impl Default for Receiver {
    fn default() -> Self {
        Self(Box::new(PaperReceiver::default()))
    }
}

impl Deref for Receiver {
    type Target = ReceiverPorts;

    fn deref(&self) -> &ReceiverPorts {
        &self.0
    }
}

impl DerefMut for Receiver {
    fn deref_mut(&mut self) -> &mut ReceiverPorts {
        &mut self.0
    }
}

delegate_block!([] Receiver);
