# Makes packages of the host's programs. One that is absent fails only when its path is needed.
{ pkgs, host }:
let
  catalogue = import ./catalogue.nix;
  text = file: builtins.toFile (baseNameOf file) (builtins.readFile file);

  absent =
    entry:
    let
      what = entry.header or (builtins.head entry.programs);
      places = if entry ? header then "/usr/include" else builtins.concatStringsSep ", " host.folders;
      package =
        if entry ? debian then
          "the package '${entry.debian}' (on Debian: sudo apt-get install ${entry.debian})"
        else
          entry.install or "the package that has it";
    in
    throw "'${what}' comes from the host, but is not in ${places}. Install ${package}, or use the real Nixpkgs.";

  # Only running the program tells, so asking for it is an import from derivation.
  versionOf =
    package:
    builtins.readFile (
      pkgs.runCommand "${package.name}-version" { program = pkgs.lib.getExe package; } ''
        said=$("$program" --version 2>&1 </dev/null) || true
        [[ $said =~ [0-9]+(\.[0-9]+)+ ]] || _fail "'$program --version' names no version"
        printf %s "$BASH_REMATCH" >"$out"
      ''
    );

  make =
    name: entry: survey:
    pkgs.stdenvNoCC.mkDerivation (final: {
      inherit name;
      pname = name;
      fingerprint = if survey.found then survey.fingerprint else absent entry;
      programs = if entry ? header then [ ] else survey.files;
      hostPath = builtins.concatStringsSep ":" host.folders;
      compilerWrapper = if entry ? isCompiler then text ./compiler-wrapper.sh else null;
      hook = if entry ? setupHook then text entry.setupHook else null;
      buildCommand = builtins.readFile ./wrap.sh;
      preferLocalBuild = true;
      meta = {
        description = "The host's ${name}";
      }
      // (if entry ? header then { } else { mainProgram = builtins.head entry.programs; });
      passthru =
        let
          self = final.finalPackage;
        in
        {
          bin = self;
          dev = self;
          lib = self;
          withPackages = _: import ../lacks.nix "'${name}.withPackages'";
        }
        // (if entry ? header then { } else { version = versionOf self; })
        // (
          if entry ? isCompiler then
            {
              cc = self;
              bintools = pkgs.binutils;
              isGNU = name != "clang";
              isClang = name == "clang";
              targetPrefix = "";
            }
          else
            { }
        );
    });
in
{
  known = name: make name catalogue.${name} host.packages.${name};

  named =
    program:
    make (pkgs.lib.strings.sanitizeDerivationName program) { programs = [ program ]; } (
      host.programs.${program} or { found = false; files = [ ]; }
    );
}
