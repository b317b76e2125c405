# Derivations that run one script.
pkgs:
let
  inherit (pkgs) lib;
  runWith = settings: name: derivationArgs: pkgs.runCommandWith (settings // { inherit name derivationArgs; });
  nameOf = src: src.name or (baseNameOf src);
  quotedPath = path: lib.escapeShellArg "${path}";
in
{
  runCommandWith =
    { name, stdenv ? pkgs.stdenv, runLocal ? false, derivationArgs ? { } }:
    buildCommand:
    stdenv.mkDerivation (
      final:
      let
        attrs = if builtins.isFunction derivationArgs then derivationArgs final else derivationArgs;
      in
      {
        inherit name;
        buildCommand = if builtins.isFunction buildCommand then buildCommand final else buildCommand;
        enableParallelBuilding = true;
      }
      // (if runLocal then { preferLocalBuild = true; } else { })
      // attrs
      // { passAsFile = [ "buildCommand" ] ++ attrs.passAsFile or [ ]; }
    );

  runCommand = runWith { stdenv = pkgs.stdenvNoCC; };
  runCommandNoCC = pkgs.runCommand;
  runCommandLocal = runWith { stdenv = pkgs.stdenvNoCC; runLocal = true; };
  runCommandCC = runWith { };

  emptyFile = pkgs.runCommandLocal "empty-file" { } ''touch "$out"'';
  emptyDirectory = pkgs.runCommandLocal "empty-directory" { } ''mkdir "$out"'';

  writeCBin =
    name: code:
    pkgs.runCommandCC name { inherit code; program = name; passAsFile = [ "code" ]; meta.mainProgram = name; } ''
      mkdir -p "$out/bin"
      $CC -x c - -o "$out/bin/$program" <"$codePath"
    '';

  applyPatches =
    { src, name ? "${nameOf src}-patched", ... }@attrs:
    pkgs.stdenvNoCC.mkDerivation (
      { inherit name; phases = "unpackPhase patchPhase installPhase"; installPhase = ''cp -R . "$out"''; } // attrs
    );

  substitute =
    { src, name ? nameOf src, substitutions ? [ ], ... }@attrs:
    pkgs.runCommandLocal name (removeAttrs attrs [ "substitutions" ]) ''
      substitute "$src" "$out" ${lib.escapeShellArgs (map lib.strings.toStoreString substitutions)}
    '';

  substituteAll =
    { src, name ? nameOf src, ... }@attrs:
    pkgs.runCommandLocal name attrs ''
      target=$out''${dir:+/$dir/$name}
      mkdir -p "''${target%/*}"
      substituteAll "$src" "$target"
      [[ -z ''${isExecutable-} ]] || chmod +x "$target"
    '';

  # A null keeps its @name@. Any other that is left over is an error.
  replaceVars =
    src: values:
    let
      marks = kept: map (name: "@${name}@") (builtins.filter (name: (values.${name} == null) == kept) (lib.attrNames values));
      replace = mark: [ "--replace-fail" mark (lib.strings.toStoreString values.${lib.removeSuffix "@" (lib.removePrefix "@" mark)}) ];
    in
    pkgs.runCommandLocal (nameOf src) { } ''
      substitute ${quotedPath src} "$out" ${lib.escapeShellArgs (builtins.concatMap replace (marks false))}
      if grep -oE '@[A-Za-z_][A-Za-z0-9_-]*@' "$out" | grep -vxF ${lib.escapeShellArg (lib.concatLines (marks true))}; then
        _fail "replaceVars was given no value for the names above"
      fi
    '';
}
