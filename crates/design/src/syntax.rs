//! Verilog's spelling: names, literals, operators, and how rust-hdl prints them.

use evalexpr::{ContextWithMutableVariables, HashMapContext};
use rust_hdl::core::ast::{VerilogExpression as Expr, VerilogLink, VerilogOp, VerilogOpUnary};

/// SystemVerilog's keywords count too, because Verilator and `iverilog -g2012` reserve them.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume \
    automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle \
    checker class clocking cmos config const constraint context continue cover covergroup coverpoint cross \
    deassign default defparam design disable dist do edge else end endcase endchecker endclass endclocking \
    endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram \
    endproperty endsequence endspecify endtable endtask enum event eventually expect export extends extern \
    final first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 \
    if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input \
    inside instance int integer interconnect interface intersect join join_any join_none large let liblist \
    library local localparam logic longint macromodule mailbox matches medium modport module nand negedge \
    nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter \
    pmos posedge primitive priority process program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref \
    reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually \
    s_nexttime s_until s_until_with scalared semaphore sequence shortint shortreal showcancelled signed \
    small soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 \
    sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran \
    tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wone wor wreal xnor xor";

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$')
        && (name.contains('$') || !KEYWORDS.split(' ').any(|keyword| keyword == name))
}

/// The width and value of a literal such as `8'hff`. rust-hdl keeps both private.
pub fn parse_literal(text: &str) -> Option<(u32, u64)> {
    let (width, rest) = text.split_once('\'')?;
    let value = match rest.split_at_checked(1)? {
        ("h", digits) => u64::from_str_radix(digits, 16),
        ("b", digits) => u64::from_str_radix(digits, 2),
        _ => return None,
    };
    Some((width.parse().ok()?, value.ok()?))
}

/// The variables of the enclosing `for` loops, outermost first.
pub(crate) type Loops = [(String, usize)];

/// The value of arithmetic on literals and loop variables.
pub(crate) fn constant_index(text: &str, loops: &Loops) -> Option<i64> {
    let mut context = HashMapContext::new();
    for (variable, value) in loops {
        context.set_value(variable.clone(), (*value as i64).into()).ok()?;
    }
    evalexpr::eval_int_with_context(text, &context).ok()
}

/// The name that rust-hdl prints for `raw`: `taps[i+1]$d$next` becomes `taps$3$d`.
pub(crate) fn verilog_name(raw: &str, loops: &Loops) -> String {
    let name = raw.trim_start_matches('.').replace('.', "$").replace("::", "$");
    let name = name.trim_end_matches("$next");
    let indexed = || {
        let (array, rest) = name.split_once('[')?;
        let (index, rest) = rest.split_once(']')?;
        let index = constant_index(index, loops)?;
        Some(format!("{array}${index}{rest}"))
    };
    indexed().unwrap_or_else(|| name.to_owned())
}

/// The names of the signal that a link drives, and of its source.
pub(crate) fn link_ends(link: &VerilogLink, loops: &Loops) -> (String, String) {
    let (details, target, source) = match link {
        VerilogLink::Forward(details) => (details, &details.other_name, &details.owner_name),
        VerilogLink::Backward(details) | VerilogLink::Bidirectional(details) => {
            (details, &details.owner_name, &details.other_name)
        }
    };
    let name =
        |side| format!("{}${}", verilog_name(side, loops), verilog_name(&details.my_name, &[]));
    (name(target), name(source))
}

/// An operator's symbol, and how tightly it binds in Verilog.
pub(crate) fn operator(op: &VerilogOp) -> (&'static str, u8) {
    match op {
        VerilogOp::Mul => ("*", 9),
        VerilogOp::Add => ("+", 8),
        VerilogOp::Sub => ("-", 8),
        VerilogOp::Shl => ("<<", 7),
        VerilogOp::Shr => (">>", 7),
        VerilogOp::Lt => ("<", 6),
        VerilogOp::Le => ("<=", 6),
        VerilogOp::Gt => (">", 6),
        VerilogOp::Ge => (">=", 6),
        VerilogOp::Eq => ("==", 5),
        VerilogOp::Ne => ("!=", 5),
        VerilogOp::BitAnd => ("&", 4),
        VerilogOp::BitXor => ("^", 3),
        VerilogOp::BitOr => ("|", 2),
        VerilogOp::LogicalAnd => ("&&", 1),
        VerilogOp::LogicalOr => ("||", 0),
    }
}

/// An expression roughly as its author wrote it, for refusals.
pub(crate) fn describe(expr: &Expr) -> String {
    match expr {
        Expr::Signal(name) => name.trim_end_matches("$next").replace('$', "."),
        Expr::Literal(literal) => {
            let text = literal.to_string();
            parse_literal(&text).map_or(text, |(_, value)| value.to_string())
        }
        Expr::Cast(a, width) => format!("bit_cast::<{width}, _>({})", describe(a)),
        Expr::Signed(a) => format!("signed_cast({})", describe(a)),
        Expr::Unsigned(a) => format!("unsigned_cast({})", describe(a)),
        Expr::Paren(a) => format!("({})", describe(a)),
        Expr::Binary(a, op, b) => format!("{} {} {}", describe(a), operator(op).0, describe(b)),
        Expr::Unary(VerilogOpUnary::Not, a) => format!("!{}", describe(a)),
        Expr::Unary(VerilogOpUnary::Neg, a) => format!("-{}", describe(a)),
        Expr::Unary(VerilogOpUnary::All, a) => format!("{}.all()", describe(a)),
        Expr::Unary(VerilogOpUnary::Any, a) => format!("{}.any()", describe(a)),
        Expr::Unary(VerilogOpUnary::Xor, a) => format!("{}.xor()", describe(a)),
        Expr::Index(a, index) => format!("{}.get_bit({})", describe(a), describe(index)),
        Expr::Slice(a, width, index) => {
            format!("{}.get_bits::<{width}>({})", describe(a), describe(index))
        }
        Expr::IndexReplace(a, index, bit) => {
            format!("{}.replace_bit({}, {})", describe(a), describe(index), describe(bit))
        }
    }
}
