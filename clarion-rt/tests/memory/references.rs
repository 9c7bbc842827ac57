use clarion_rt::prelude::*;

use crate::{bytes, failure};

#[derive(Group)]
#[repr(C)]
struct Node {
    value: Long,
    next: Ref<Node>,
}

#[test]
fn a_reference_is_an_address() {
    let (first, second) = (Local::<Node>::new(), new::<Node>());
    first.next.point_to(second);
    first.next.value.set(7);
    assert_eq!(bytes(&*first)[4..], second.address().to_le_bytes());
    assert_eq!(at_address::<Long>(second.address()).get(), 7);
    assert!(same(&first.next, second) && !same(&first, second));
    first.next.dispose();
    assert!(first.next.is_null());
    first.next.dispose();
}

#[test]
fn null_can_be_passed_on_but_not_used() {
    let (empty, copy) = (Ref::<Node>::new(), Ref::<Node>::new());
    copy.point_to(empty.or_null());
    assert!(copy.is_null() && is_null(null::<DynStr>()) && same(&copy, null::<Node>()));
    assert_eq!(empty.or_null().address(), 0);
    assert_eq!(failure(|| empty.value.set(1)), "a null reference was used");
    assert!(!is_null(&Long::new()));
}

#[test]
fn wild_addresses_are_failures() {
    let target = Ref::<Long>::new();
    target.point_at(-8);
    assert_eq!(
        failure(|| target.set(1)),
        "the 4 bytes at address -8 are outside the program's memory"
    );
    assert_eq!(
        failure(|| poke(12, &Long::new())),
        "a null reference was used"
    );
    assert!(failure(|| _ = Long::new().address()).contains("has no address"));
    assert_eq!(failure(|| _ = new_str(-1)), "a string cannot have -1 bytes");
    assert!(failure(|| _ = new_str(i32::MAX)).starts_with("out of memory"));
}

#[test]
fn dispose_takes_only_what_new_gave() {
    let (declared, first, second) = (Local::<Long>::new(), Ref::<Long>::new(), Ref::<Long>::new());
    first.point_to(&declared);
    assert_eq!(
        failure(|| first.dispose()),
        "DISPOSE of memory that did not come from NEW"
    );
    first.point_to(new());
    second.point_to(&first);
    first.dispose();
    assert_eq!(
        failure(|| second.dispose()),
        "DISPOSE of memory that was already disposed of"
    );
    if cfg!(debug_assertions) {
        assert_eq!(failure(|| second.set(1)), "memory was used after DISPOSE");
    }
}

#[test]
fn string_references_carry_their_size() {
    let name = Ref::<DynStr>::new();
    name.point_to(new_str(100_000));
    name.set("abcdef");
    assert_eq!(
        (size_of::<Ref<DynStr>>(), name.size(), name.clipped_length()),
        (8, 100_000, 6)
    );
    let part = Ref::<DynStr>::new();
    part.point_to(name.slice(2, 3));
    assert_eq!(*part, "bc");
    part.point_at(name.address() + 99_990);
    assert_eq!(part.size(), 10);
    name.dispose();
    assert_eq!(Local::copy_of(1234).size(), 4);
}

#[test]
fn peek_and_poke_copy_the_size_of_the_variable() {
    let (word, low) = (
        Local::<Long>::with(|word| word.set(0x0403_0201)),
        Short::new(),
    );
    peek(word.address() + 1, &low);
    poke(word.address() + 3, &Byte::with(9));
    assert_eq!((low.get(), word.get()), (0x0302, 0x0903_0201));
}

#[test]
fn typed_references_remember_their_target() {
    let amount = VarRef::new();
    amount.point_to(Var::allocate_decimal(5, 2));
    amount.var().set("1234.567");
    assert_eq!(amount.var().get(), dec!(234.57));
    amount.dispose();
    assert!(amount.var().is_null());
    let group = VarRef::new();
    group.point_at(Var::allocate::<Node>().address());
    assert_eq!(group.var().who(2), "NEXT");
    group.dispose();
}

#[test]
fn an_any_holds_a_value_or_writes_through() {
    let (any, other, count) = (
        Local::<Any>::new(),
        Local::<Any>::new(),
        Local::<Byte>::new(),
    );
    assert!(any.is_null() && any.get() == "");
    any.set("text");
    other.point_to(any.var());
    other.set(3);
    assert!(matches!(any.get(), Value::Long(3)));
    any.point_to(other.var());
    assert_eq!(any.get(), 3);
    any.point_to(count.as_var());
    other.set(257);
    assert_eq!(count.get(), 1);
    any.clear();
    assert!(count.get() == 0 && !any.is_null() && same(&any, &count));
}

#[test]
fn copies_of_an_any_share_it_until_it_is_freed() {
    let (any, copy) = (Local::<Any>::new(), Local::<Any>::new());
    any.set(1);
    copy.as_chars().set(any.as_chars());
    any.set(2);
    assert_eq!(copy.get(), 2);
    any.set_null();
    any.set(3);
    assert!(copy.is_null());
}

#[test]
fn procedures_have_addresses() {
    type Step = fn(&Long, i32) -> i32;
    fn plus(cell: &Long, amount: i32) -> i32 {
        cell.get() + amount
    }
    let step = ProcRef::<Step>::new();
    assert_eq!(
        failure(|| _ = step.get()),
        "a null procedure reference was called"
    );
    step.point_at(procedure_address(plus as Step));
    assert_eq!(step.get()(&Long::with(2), 3), 5);
    let other = ProcRef::<fn()>::new();
    other.point_at(step.address());
    assert!(failure(|| _ = other.get()).contains("prototype"));
}
