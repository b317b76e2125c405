# Derivations that must fail with the same status under our builder and the real Nix's.
let
  script = text: {
    args = [
      "-c"
      "${text}; exit"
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
  leaf = make "leaf" { };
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
  setuid = script "echo > $out && /bin/chmod u+s $out";
  writable = script "echo > $out; /bin/chmod 666 $out";
  signal = script "/bin/timeout -s KILL 0.1 /bin/sleep 9";
  requisite.disallowedRequisites = [ leaf ];
  requisite.args = [ "-c" "echo ${make "middle" (script "echo ${leaf} > $out")} > $out" ];
  cycle = script "echo $dev > $out; echo $out > $dev" // { outputs = [ "out" "dev" ]; };
  too-large = {
    __structuredAttrs = true;
    outputChecks.out.maxSize = 8;
  } // script "echo > ${placeholder "out"}";
  fetch-refers = fixed // script "printf ${leaf} > $out";
  fetch-tree-refers = fixed // { outputHashMode = "recursive"; } // script "printf ${leaf} > $out";
  fetch-folder = fixed // script "/bin/mkdir $out";
  no-chroot.__noChroot = true;
  odd-graph.exportReferencesGraph = [ "name" ];
  foreign-graph.exportReferencesGraph = [ "name" (builtins.unsafeDiscardStringContext leaf.outPath) ];
  collision = {
    builder = "builtin:buildenv";
    manifest = "none";
    derivations = map (name: [ "true" 5 1 (make name (script "/bin/mkdir $out; echo > $out/same")) ]) [ "a" "b" ];
  };
  input-fails.input = make "input" (script "exit 1");
}
