# Derivations that must fail with the same status under our builder and the real Nix's.
let
  script = text: {
    args = [
      "-c"
      text
    ];
  };
  fixed = {
    outputHashAlgo = "sha256";
    outputHash = builtins.hashString "sha256" "expected";
  };
  make =
    name: attrs:
    derivation (
      {
        inherit name;
        system = builtins.currentSystem;
        builder = "/bin/sh";
      }
      // script "echo $out > $out"
      // attrs
    );
in
builtins.mapAttrs make {
  exits = script "exit 3";
  fetch-exits = fixed // script "exit 3";
  fetch-differs = fixed // script "echo > $out";
  fifo = script "/bin/mkfifo $out";
  no-output = script ":";
  no-builder.builder = "/no/such";
  no-builtin.builder = "builtin:none";
  other-system.system = "riscv64-none";
  other-feature.requiredSystemFeatures = [ "gpu" ];
  host-path.__impureHostDeps = [ "/opt" ];
  reference.allowedReferences = [ ];
}
