# Packages that build with the host's shell alone.
{
  greeting ? "hello",
}:
let
  make =
    name: script: more:
    derivation (
      {
        inherit name;
        system = builtins.currentSystem;
        builder = "/bin/sh";
        args = [
          "-c"
          "PATH=/usr/bin:/bin; ${script}"
        ];
      }
      // more
    );
in
rec {
  plain = make "plain-1.0" "echo making; echo ${greeting} > $out" { };
  split = make "split" "echo a > $out; echo b > $dev" {
    outputs = [
      "out"
      "dev"
    ];
  };
  user = make "user-1.0" "echo ${plain} ${split.dev} $out > $out" { note = "it's"; };
  shell = make "shell" "exit 1" {
    inherit plain;
    long = "in a file";
    passAsFile = [ "long" ];
    shellHook = "echo hook; export HOOKED=yes";
    stdenv = make "setup" ''
      mkdir $out
      echo 'PATH=${tool}/bin; runHook() { eval "''${!1}"; }; buildPhase() { echo building; }' >$out/setup
    '' { };
  };
  structured = make "structured" "exit 1" {
    __structuredAttrs = true;
    words = [
      "a b"
      "c"
    ];
  };
  failing = make "failing" "echo sorry; exit 3" { };
  endless = make "endless" "echo started; sleep 600" { };
  wrongHash = make "wrong-hash" "echo a > $out" {
    outputHash = "sha256-AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=";
  };
  tool = make "tool-2.0" "mkdir -p $out/bin; echo \"$program\" > $out/bin/tool; chmod +x $out/bin/*" {
    program = ''
      #!/bin/sh
      printf '[%s]' "$@" "$NOTE"
      cat
      exit 7
    '';
  };
}
