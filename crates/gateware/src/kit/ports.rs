//! Lets several blocks share one list of ports, and stand in for each other.

/// Makes a one-field wrapper the block that it wraps, with no module of its own.
macro_rules! delegate_block {
    ([$($generics:tt)*] $wrapper:ty) => {
        impl<$($generics)*> Logic for $wrapper {
            fn update(&mut self) {}
        }

        impl<$($generics)*> Block for $wrapper {
            fn connect_all(&mut self) {
                self.0.connect_all();
            }

            fn update_all(&mut self) {
                self.0.update_all();
            }

            fn has_changed(&self) -> bool {
                self.0.has_changed()
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                self.0.accept(name, probe);
            }
        }
    };
}

/// Declares ports that several blocks have.
///
/// A `LogicInterface` would put `ports$` before every name in the Verilog.
macro_rules! flat_ports {
    (
        $(#[$about:meta])* $ports:ident {
            $($(#[$doc:meta])* $name:ident: $signal:ty,)+
        }
    ) => {
        $(#[$about])*
        #[derive(Default, Documented)]
        pub struct $ports {
            $($(#[$doc])* pub $name: $signal,)+
        }

        impl Logic for $ports {
            fn update(&mut self) {}
        }

        impl Block for $ports {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {
                $(self.$name.update_all();)+
            }

            fn has_changed(&self) -> bool {
                $(self.$name.has_changed())||+
            }

            fn accept(&self, _: &str, probe: &mut dyn Probe) {
                $(self.$name.accept(stringify!($name), probe);)+
            }
        }
    };
}

/// Lets a block use the [`flat_ports`] in its field `ports` as its own.
macro_rules! with_ports {
    ($block:ty: $ports:ty) => {
        impl std::ops::Deref for $block {
            type Target = $ports;

            fn deref(&self) -> &$ports {
                &self.ports
            }
        }

        impl std::ops::DerefMut for $block {
            fn deref_mut(&mut self) -> &mut $ports {
                &mut self.ports
            }
        }
    };
}

pub(crate) use {delegate_block, flat_ports, with_ports};
