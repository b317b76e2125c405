# Turns the attributes of a package into a derivation that the standard environment builds.
{ system, host, stdenv }:
let
  inherit (builtins) concatMap intersectAttrs isAttrs isList typeOf;

  defaultBuilder = builtins.toFile "default-builder.sh" "genericBuild\n";

  # With structured attributes, not even $stdenv is set until their file is read.
  launcher = builtins.toFile "launcher.sh" ''
    if [[ -n ''${NIX_ATTRS_SH_FILE-} ]]; then source "$NIX_ATTRS_SH_FILE"; fi
    source "$stdenv/setup"
    source "$1"
  '';

  nameOf =
    attrs:
    let
      name =
        if attrs.name or null != null then
          attrs.name
        else if attrs ? pname && attrs ? version then
          "${attrs.pname}-${attrs.version}"
        else
          throw "mkDerivation needs the attribute 'name', or both 'pname' and 'version'";
    in
    if builtins.match "[[:alnum:]+_?=-][[:alnum:]+._?=-]{0,200}" name != null then
      builtins.unsafeDiscardStringContext name
    else
      (import ../lib).strings.sanitizeDerivationName name;
in
attrs:
let
  name = nameOf attrs;
  structured = attrs.__structuredAttrs or false;

  # A dependency stands for its `dev` output, unless an output was chosen.
  dependencies =
    kind:
    let
      select =
        input:
        if input == null then
          [ ]
        else if isList input then
          concatMap select input
        else if isAttrs input && input ? outPath then
          [ (if input.outputSpecified or false then input else input.dev or input) ]
        else if builtins.isString input || builtins.isPath input then
          [ input ]
        else
          throw "'${kind}' of '${name}' holds a value of type ${typeOf input}, which is not a package or a path";
    in
    select (attrs.${kind} or [ ]);

  whenSet = flag: kind: if attrs.${flag} or false != false then dependencies kind else [ ];

  env = attrs.env or { };
  envIsVariables = isAttrs env && !(env ? outPath);
  variables = builtins.mapAttrs (
    variable: value:
    if isList value || builtins.isFunction value || isAttrs value && !(value ? outPath || value ? __toString) then
      throw "'env.${variable}' of '${name}' is a ${typeOf value}, but must be a string, a number, a Boolean or a package"
    else if attrs ? ${variable} && variable != "env" then
      throw "'${variable}' of '${name}' is set both in 'env' and beside it"
    else
      value
  ) env;

  notPassed = [
    "checkInputs" "installCheckInputs" "meta" "nativeCheckInputs" "nativeInstallCheckInputs" "passthru"
    "pos" "realBuilder"
  ]
  ++ (if envIsVariables then [ "env" ] else [ ]);
in
derivation (
  removeAttrs attrs notPassed
  // (if !envIsVariables then { } else if structured then { env = variables; } else variables)
  // builtins.mapAttrs (kind: _: dependencies kind) (
    intersectAttrs attrs {
      depsBuildBuild = null;
      depsBuildTarget = null;
      depsHostHost = null;
      depsTargetTarget = null;
    }
  )
  // {
    inherit name system stdenv;
    outputs = attrs.outputs or [ "out" ];
    builder = attrs.realBuilder or host.shell;
    args = attrs.args or [ "-e" launcher (attrs.builder or defaultBuilder) ];

    nativeBuildInputs =
      dependencies "nativeBuildInputs"
      ++ whenSet "doCheck" "nativeCheckInputs"
      ++ whenSet "doInstallCheck" "nativeInstallCheckInputs";
    buildInputs =
      dependencies "buildInputs"
      ++ whenSet "doCheck" "checkInputs"
      ++ whenSet "doInstallCheck" "installCheckInputs";
    propagatedNativeBuildInputs = dependencies "propagatedNativeBuildInputs";
    propagatedBuildInputs = dependencies "propagatedBuildInputs";
    patches = attrs.patches or [ ];
    NIX_MAIN_PROGRAM = if attrs.doInstallCheck or false != false then attrs.meta.mainProgram or null else null;
    doCheck = attrs.doCheck or false;
    doInstallCheck = attrs.doInstallCheck or false;

    __impureHostDeps = host.deps ++ attrs.__impureHostDeps or [ ];
    __ignoreNulls = true;
    # What the host's tools make is in no binary cache.
    allowSubstitutes = attrs.allowSubstitutes or false;
  }
)
