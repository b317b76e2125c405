# Calls packages with their dependencies, and lets them be called again with others.
lib:
let
  load = function: if lib.isFunction function then function else import function;

  argumentsFor =
    scope: f: given:
    let
      wanted = lib.functionArgs f;
      arguments = builtins.intersectAttrs wanted scope // given;
      missing = builtins.filter (name: !wanted.${name} && !(arguments ? ${name})) (builtins.attrNames wanted);
      place = builtins.unsafeGetAttrPos (builtins.head missing) wanted;
    in
    if missing == [ ] then
      arguments
    else
      abort (
        "lib.customisation.callPackageWith: Function called without required argument \"${builtins.head missing}\""
        + lib.optionalString (place != null) " at ${place.file}:${toString place.line}"
        + lib.optionalString (scope ? __missingNameHint) ". ${scope.__missingNameHint}"
      );
in
rec {
  makeOverridable =
    f:
    let
      call =
        arguments:
        let
          result = f arguments;
          override = lib.mirrorFunctionArgs f (changes: call (arguments // lib.toFunction changes arguments));
          andThen = step: makeOverridable (lib.mirrorFunctionArgs f (again: step (f again))) arguments;
        in
        if builtins.isAttrs result then
          result
          // {
            inherit override;
            overrideDerivation = change: andThen (package: overrideDerivation package change);
          }
          // lib.optionalAttrs (result ? overrideAttrs) {
            overrideAttrs = change: andThen (package: package.overrideAttrs change);
          }
        else if builtins.isFunction result then
          lib.mirrorFunctionArgs result result // { inherit override; }
        else
          result;
    in
    lib.optionalAttrs (builtins.isAttrs f) f
    // lib.mirrorFunctionArgs f call
    // lib.optionalAttrs (f ? override) { override = changes: makeOverridable (f.override changes); };

  callPackageWith =
    scope: function: given:
    let
      f = load function;
      arguments = argumentsFor scope f given;
    in
    builtins.seq arguments (makeOverridable f arguments);

  callPackagesWith =
    scope: function: given:
    let
      f = load function;
      arguments = argumentsFor scope f given;
    in
    builtins.mapAttrs (name: _: makeOverridable (lib.mirrorFunctionArgs f (again: (f again).${name})) arguments) (f arguments);

  makeScope =
    newScope: packages:
    lib.fix (
      self:
      { callPackage = self.newScope { }; }
      // packages self
      // {
        inherit packages;
        newScope = extra: newScope (self // extra);
        overrideScope = overlay: makeScope newScope (lib.extends overlay packages);
      }
    );

  overrideDerivation =
    drv: change:
    extendDerivation true ({ meta = drv.meta or { }; passthru = drv.passthru or { }; } // drv.passthru or { }) (
      derivation (drv.drvAttrs // change drv)
    );

  extendDerivation =
    condition: extra: drv:
    let
      names = drv.outputs or [ "out" ];
      outputs = lib.genAttrs names (name: extend drv.${name} // { inherit (drv.${name}) outputName; outputSpecified = true; });
      extend =
        output:
        drv // outputs // { all = lib.attrVals names outputs; } // extra // {
          drvPath = assert condition; output.drvPath;
          outPath = assert condition; output.outPath;
        };
    in
    extend drv;

  extendMkDerivation =
    { constructDrv, extendDrvArgs, excludeDrvArgNames ? [ ], inheritFunctionArgs ? true, transformDrv ? lib.id }:
    lib.setFunctionArgs
      (
        attrs:
        transformDrv (
          constructDrv (
            final:
            let
              given = lib.toFunction attrs final;
            in
            removeAttrs given excludeDrvArgNames // extendDrvArgs final given
          )
        )
      )
      (
        lib.optionalAttrs inheritFunctionArgs (removeAttrs (lib.functionArgs constructDrv) excludeDrvArgNames)
        // lib.functionArgs (extendDrvArgs { })
      );
}
