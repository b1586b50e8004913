//! Two receivers on the same samples, so that one waveform can show both.

use super::common::ports::ReceiverPorts;
use super::receiver::Receiver;
use crate::kit::*;
use meteorgram_model::Config;

/// The combining receiver and the paper's. A sample is taken when both have room for it.
///
/// The outputs are those of the combining one; a simulator reads the paper's inside.
#[derive(LogicBlock, Documented, Default)]
pub struct SideBySide {
    #[flat]
    pub ports: ReceiverPorts,
    paper: Receiver,
    combining: Receiver,
}

with_ports!(SideBySide: ReceiverPorts);

impl SideBySide {
    pub fn new(combining: &Config, paper: &Config) -> Self {
        Self { paper: Receiver::new(paper), combining: Receiver::new(combining), ..Self::default() }
    }
}

#[documented]
impl Logic for SideBySide {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, paper, combining);
        self.s_axis_tready.next =
            self.paper.s_axis_tready.val() & self.combining.s_axis_tready.val();
        self.idle.next = self.paper.idle.val() & self.combining.idle.val();

        self.paper.s_axis_tvalid.next = self.s_axis_tvalid.val() & self.s_axis_tready.val();
        self.paper.reset.next = self.reset.val();
        self.paper.s_axis_tdata.next = self.s_axis_tdata.val();
        self.paper.flag0.next = self.flag0.val();
        self.paper.flag1.next = self.flag1.val();
        self.paper.flag2.next = self.flag2.val();
        self.paper.listen.next = self.listen.val();
        self.paper.start_threshold.next = self.start_threshold.val();
        self.paper.end_threshold.next = self.end_threshold.val();
        self.paper.lock_wins.next = self.lock_wins.val();
        self.paper.lock_window.next = self.lock_window.val();
        self.paper.lock_strength.next = self.lock_strength.val();
        self.paper.lock_threshold.next = self.lock_threshold.val();
        self.paper.m_axis_tready.next = self.m_axis_tready.val();

        self.combining.s_axis_tvalid.next = self.s_axis_tvalid.val() & self.s_axis_tready.val();
        self.combining.reset.next = self.reset.val();
        self.combining.s_axis_tdata.next = self.s_axis_tdata.val();
        self.combining.flag0.next = self.flag0.val();
        self.combining.flag1.next = self.flag1.val();
        self.combining.flag2.next = self.flag2.val();
        self.combining.listen.next = self.listen.val();
        self.combining.start_threshold.next = self.start_threshold.val();
        self.combining.end_threshold.next = self.end_threshold.val();
        self.combining.lock_wins.next = self.lock_wins.val();
        self.combining.lock_window.next = self.lock_window.val();
        self.combining.lock_strength.next = self.lock_strength.val();
        self.combining.lock_threshold.next = self.lock_threshold.val();
        self.combining.m_axis_tready.next = self.m_axis_tready.val();

        self.m_axis_tdata.next = self.combining.m_axis_tdata.val();
        self.m_axis_tuser.next = self.combining.m_axis_tuser.val();
        self.m_axis_tlast.next = self.combining.m_axis_tlast.val();
        self.m_axis_tvalid.next = self.combining.m_axis_tvalid.val();
        self.locked.next = self.combining.locked.val();
        self.symbol_valid.next = self.combining.symbol_valid.val();
        self.flag_found.next = self.combining.flag_found.val();
        self.end_found.next = self.combining.end_found.val();
        self.checksum_failed.next = self.combining.checksum_failed.val();
        self.repeated.next = self.combining.repeated.val();
        self.symbol.next = self.combining.symbol.val();
        self.flag_address.next = self.combining.flag_address.val();
    }
}
