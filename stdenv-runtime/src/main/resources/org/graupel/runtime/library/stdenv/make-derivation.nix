# stdenv.mkDerivation. It takes attributes, or a function from the final attributes to them.
{
  system,
  host,
  stdenv,
}:
let
  defaultBuilder = builtins.toFile "default-builder.sh" ''
    source "$stdenv/setup"
    genericBuild
  '';

  # With structured attributes, not even $stdenv is set until this file is read.
  launcher = builtins.toFile "launcher.sh" ''
    if [[ -n ''${NIX_ATTRS_SH_FILE-} ]]; then source "$NIX_ATTRS_SH_FILE"; fi
    source "$1"
  '';

  nameOf =
    attrs:
    attrs.name or (
      if attrs ? pname && attrs ? version then
        "${attrs.pname}-${attrs.version}"
      else
        throw "mkDerivation needs the attribute 'name', or both 'pname' and 'version'"
    );

  derivationOf =
    attrs:
    let
      env = attrs.env or { };
      keepsEnv = attrs.__structuredAttrs or false || !builtins.isAttrs env || env ? outPath;
      notPassed = [
        "meta"
        "passthru"
      ]
      ++ (if keepsEnv then [ ] else [ "env" ]);
    in
    derivation (
      removeAttrs attrs notPassed
      // (if keepsEnv then { } else env)
      // {
        inherit system stdenv;
        name = nameOf attrs;
        outputs = attrs.outputs or [ "out" ];
        builder = host.shell;
        args =
          attrs.args or [
            "-e"
            launcher
            (attrs.builder or defaultBuilder)
          ];
        __impureHostDeps = host.deps ++ attrs.__impureHostDeps or [ ];
        __ignoreNulls = true;
        # What the host's tools make is in no binary cache.
        allowSubstitutes = attrs.allowSubstitutes or false;
      }
    );

  makePackage =
    attrsFor:
    let
      attrs = attrsFor (attrs // { finalPackage = package; });
      drv = derivationOf attrs;
      names = attrs.outputs or [ "out" ];

      overrideAttrs =
        change:
        makePackage (
          final:
          let
            previous = attrsFor final;
            ofPrevious = if builtins.isFunction change then change previous else change;
          in
          previous // (if builtins.isFunction ofPrevious then change final previous else ofPrevious)
        );

      outputs = builtins.listToAttrs (
        map (name: {
          inherit name;
          value = drv.${name} // shared;
        }) names
      );

      shared =
        outputs
        // {
          inherit overrideAttrs;
          meta = attrs.meta or { };
          passthru = attrs.passthru or { };
        }
        // attrs.passthru or { };

      package = drv // shared;
    in
    package;
in
attrs: makePackage (if builtins.isFunction attrs then attrs else _: attrs)
