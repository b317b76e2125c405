# stdenv.mkDerivation. It takes attributes, or a function from the final attributes to them.
{ config, platform, derivationOf }:
let
  isFunction = value: builtins.isFunction value || value ? __functor;

  makePackage =
    attrsFor:
    let
      attrs = attrsFor (attrs // { inherit overrideAttrs; finalPackage = package; });
      drv = derivationOf attrs;
      names = attrs.outputs or [ "out" ];
      passthru = attrs.passthru or { };

      overrideAttrs =
        change:
        makePackage (
          final:
          let
            previous = attrsFor final;
            ofPrevious = if isFunction change then change previous else change;
          in
          previous // (if isFunction ofPrevious then change final previous else ofPrevious)
        );

      meta = {
        inherit (drv) name;
        available = refusal == null;
        outputsToInstall =
          let
            present = builtins.filter (name: builtins.elem name names);
          in
          [ (builtins.head (present [ "bin" "out" ] ++ names)) ] ++ present [ "man" ];
      }
      // attrs.meta or { };

      allows = setting: variable: config.${setting} or false || builtins.getEnv variable == "1";

      refusal =
        if attrs.meta.broken or false && !allows "allowBroken" "NIXPKGS_ALLOW_BROKEN" then
          "is marked as broken; set 'config.allowBroken' to try it"
        else if
          (attrs ? meta.platforms || attrs ? meta.badPlatforms)
          && !(import ../lib).meta.availableOn platform attrs
          && !allows "allowUnsupportedSystem" "NIXPKGS_ALLOW_UNSUPPORTED_SYSTEM"
        then
          "is not available on ${platform.system}; set 'config.allowUnsupportedSystem' to try it"
        else
          null;

      checked = path: if refusal == null then path else throw "the package '${drv.name}' ${refusal}";

      packageOf =
        output:
        output
        // outputs
        // {
          inherit meta overrideAttrs passthru;
          all = map (name: outputs.${name}) names;
          drvPath = checked output.drvPath;
          outPath = checked output.outPath;
        }
        // passthru;

      outputs = builtins.listToAttrs (
        map (name: {
          inherit name;
          value = packageOf drv.${name} // {
            outputSpecified = true;
            overrideAttrs = change: (overrideAttrs change).${name};
          };
        }) names
      );

      package = packageOf drv;
    in
    package;
in
attrs: makePackage (if isFunction attrs then attrs else _: attrs)
