# Sets that refer to themselves, and overlays on them.
lib: rec {
  fix = f: let self = f self; in self;
  fix' = f: fix (self: f self // { __unfix__ = f; });
  converge = f: value: let next = f value; in if next == value then value else converge f next;

  extends = overlay: f: final: let previous = f final; in previous // overlay final previous;
  composeExtensions =
    first: second: final: previous:
    let
      changes = first final previous;
    in
    changes // second final (previous // changes);
  composeManyExtensions = lib.foldr composeExtensions (_: _: { });

  makeExtensible = makeExtensibleWithCustomName "extend";
  makeExtensibleWithCustomName =
    name: f: fix' (self: f self // { ${name} = overlay: makeExtensibleWithCustomName name (extends overlay f); });

  toExtension =
    change: final: previous:
    let
      ofPrevious = lib.toFunction change previous;
    in
    if lib.isFunction ofPrevious then change final previous else ofPrevious;
}
