# Derivations that hold a given text.
pkgs:
let
  inherit (pkgs) lib;
  syntaxCheck = ''${pkgs.stdenvNoCC.shellDryRun} "$target"'';
  withShell = text: "#!${pkgs.runtimeShell}\n${text}\n";

  # `fill` writes the file $target.
  write =
    { name, executable ? false, destination ? "", checkPhase ? "", meta ? { }, passthru ? { },
      allowSubstitutes ? false, preferLocalBuild ? true, derivationArgs ? { } }:
    inputs: fill:
    let
      program = builtins.match "/bin/([^/]+)" destination;
    in
    if destination != "" && builtins.substring 0 1 destination != "/" then
      throw "the destination '${destination}' of '${name}' must start with a slash"
    else
      pkgs.runCommand name
        (
          { inherit executable destination checkPhase allowSubstitutes preferLocalBuild; }
          // inputs
          // derivationArgs
          // {
            passAsFile = inputs.passAsFile or [ ] ++ derivationArgs.passAsFile or [ ];
            passthru = passthru // derivationArgs.passthru or { };
            meta =
              (if executable && program != null then { mainProgram = builtins.head program; } else { })
              // meta
              // derivationArgs.meta or { };
          }
        )
        ''
          target=$out$destination
          mkdir -p "''${target%/*}"
          ${fill}
          [[ -z $executable ]] || chmod +x "$target"
          eval "$checkPhase"
        '';

  script = name: text: { inherit name text; executable = true; };
  inBin = attrs: attrs // { destination = "/bin/${attrs.name}"; };
  shellScript = name: text: script name (withShell text) // { checkPhase = syntaxCheck; };
in
{
  writeTextFile =
    { text, ... }@attrs:
    write (removeAttrs attrs [ "text" ]) { inherit text; passAsFile = [ "text" ]; } ''
      if [[ -n ''${textPath-} ]]; then cat "$textPath"; else printf %s "$text"; fi >"$target"
    '';

  writeText = name: text: pkgs.writeTextFile { inherit name text; };
  writeTextDir = path: text: pkgs.writeTextFile { inherit text; name = baseNameOf path; destination = "/${path}"; };
  writeScript = name: text: pkgs.writeTextFile (script name text);
  writeScriptBin = name: text: pkgs.writeTextFile (inBin (script name text));
  writeShellScript = name: text: pkgs.writeTextFile (shellScript name text);
  writeShellScriptBin = name: text: pkgs.writeTextFile (inBin (shellScript name text));

  # ShellCheck looks at the script if the host has it.
  writeShellApplication =
    { name, text, runtimeInputs ? [ ], runtimeEnv ? null, inheritPath ? true, meta ? { }, passthru ? { },
      bashOptions ? [ "errexit" "nounset" "pipefail" ], checkPhase ? null, excludeShellChecks ? [ ],
      extraShellCheckFlags ? [ ], derivationArgs ? { } }:
    let
      preamble =
        map (option: "set -o ${option}") bashOptions
        ++ lib.mapAttrsToList (variable: value: "${lib.toShellVar variable value}\nexport ${variable}") (
          lib.defaultTo { } runtimeEnv
        )
        ++ lib.optional (runtimeInputs != [ ] || !inheritPath)
          ''export PATH="${lib.makeBinPath runtimeInputs}${lib.optionalString inheritPath ":$PATH"}"'';
      flags = extraShellCheckFlags ++ map (code: "--exclude=${code}") excludeShellChecks;
      shellcheck = lib.optionalString (builtins.tryEval pkgs.shellcheck.outPath).success
        ''${lib.getExe pkgs.shellcheck} ${lib.escapeShellArgs flags} "$target"'';
    in
    pkgs.writeTextFile (
      inBin (script name (withShell "${lib.concatLines preamble}\n${text}"))
      // {
        inherit meta passthru derivationArgs;
        checkPhase = lib.defaultTo "runHook preCheck\n${syntaxCheck}\n${shellcheck}\nrunHook postCheck" checkPhase;
      }
    );

  concatTextFile =
    { files, ... }@attrs:
    write (removeAttrs attrs [ "files" ]) { } ''
      cat ${lib.escapeShellArgs (map (file: "${file}") files)} </dev/null >"$target"
    '';

  concatText = name: files: pkgs.concatTextFile { inherit name files; };
  concatScript = name: files: pkgs.concatTextFile { inherit name files; executable = true; };
}
