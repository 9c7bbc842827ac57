//! CALLBACK and SQLCALLBACK, which FILECB.INC declares with interfaces of the program's own.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::ident;

use crate::sema::program::Procedure;
use crate::sema::types::{Entity, Type};

impl Emitter<'_> {
    /// The body that hands the interface's methods to the runtime, if this is one of the two.
    pub(super) fn callback_body(
        &mut self,
        procedure: &Procedure,
        names: &[Ident],
    ) -> Option<TokenStream> {
        let ([file, watcher, _], [file_name, watcher_name, remove]) =
            (procedure.signature.parameters.as_slice(), names)
        else {
            return None;
        };
        let (Type::Entity(Entity::File), &Type::Interface(interface)) = (&file.ty, &watcher.ty)
        else {
            return None;
        };
        let program = self.program;
        let method = |label: &str| {
            program.interfaces[interface]
                .methods
                .iter()
                .copied()
                .find(|&method| program.procedures[method].label.eq_ignore_ascii_case(label))
        };

        let ty = self.cell_type(&watcher.ty).ty();
        let find = quote!(rt::at_address::<#ty>(address));
        let (removal, addition) = if procedure.label.eq_ignore_ascii_case("CALLBACK") {
            let (called, done) = (method("FunctionCalled")?, method("FunctionDone")?);
            let group = self
                .cell_type(&program.procedures[called].signature.parameters.get(1)?.ty)
                .ty();
            let (called, done) = (
                ident(self.names.method(called)),
                ident(self.names.method(done)),
            );
            let handler = quote!(|address, stage, operation, given, code, text| match stage {
                Stage::Called => #find.#called(operation, given.view(), code, text) != 0,
                Stage::Done => #find.#done(operation, given.view(), code, text) != 0,
            });
            (
                quote!(remove_callback),
                quote!(callback::<#group>(#watcher_name.address(), #handler)),
            )
        } else {
            let executing = ident(
                self.names.method(
                    method("ExecutingCode")
                        .filter(|_| procedure.label.eq_ignore_ascii_case("SQLCALLBACK"))?,
                ),
            );
            let handler = quote!(|address, statement, failed, code, text| {
                let mut has_failed = 0;
                let statement = #find.#executing(statement, &mut has_failed, code, text);
                failed.set(has_failed);
                statement
            });
            let is_exclusive =
                self.analysis
                    .storage
                    .is_exclusive(program, method("ExecutingCode")?, 1);
            let handler = if is_exclusive {
                handler
            } else {
                quote!(|address, statement, failed, code, text| #find.#executing(statement, failed, code, text))
            };
            (
                quote!(remove_sql_callback),
                quote!(sql_callback(#watcher_name.address(), #handler)),
            )
        };
        Some(
            quote!(if #remove != 0 { #file_name.#removal(#watcher_name.address()); } else { #file_name.#addition; }),
        )
    }
}
