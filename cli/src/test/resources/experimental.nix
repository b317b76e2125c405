# Content-addressed, impure, dynamic and recursive derivations.
{
  seed ? "1",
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
          "PATH=/usr/bin:/bin; set -e; echo making ${name}; ${script}"
        ];
      }
      // more
    );
  floating = name: script: more: make name script ({ __contentAddressed = true; } // more);
  discard =
    name: more:
    floating name "echo ${placeholder "out"} > ${placeholder "out"}" (
      {
        __structuredAttrs = true;
        unsafeDiscardReferences.out = true;
      }
      // more
    );
in
rec {
  source = make "source" "echo text > $out" { };
  # Its contents do not depend on the seed.
  base = floating "base" "mkdir $out; echo ${source} $out > $out/self; echo 42 > $out/n; ln -s $out $dev" {
    inherit seed;
    outputs = [
      "out"
      "dev"
    ];
  };
  above = floating "above" "echo ${base.dev} > $out" { };
  deferred = make "deferred" "cat ${above} > $out; echo ${above} >> $out" { };
  structured = floating "structured" "grep input= $NIX_ATTRS_SH_FILE >  ${placeholder "out"}" {
    __structuredAttrs = true;
    input = base;
  };
  fixed = make "fixed" "cp ${base}/n $out" {
    outputHashAlgo = "sha256";
    outputHash = builtins.hashString "sha256" "42\n";
  };
  flat = floating "flat" "echo flat > $out" {
    outputHashMode = "flat";
    outputHashAlgo = "sha1";
  };
  git = floating "git" "mkdir -p $out/a; echo 1 > $out/a/x; echo 2 > $out/a.b; ln -s a $out/l; chmod +x $out/a.b" {
    outputHashMode = "git";
    outputHashAlgo = "sha1";
  };
  # These name themselves, but record no reference.
  discarding = discard "discarding" { };
  discardingFlat = discard "discarding-flat" { outputHashMode = "flat"; };
  imported = import "${base}/n";
  random = floating "random" "head -c 16 /dev/urandom > $out" { };
  failing = floating "failing" "cat ${base}/absent" { };

  impure = make "impure" "head -c 16 /dev/urandom > $out" { __impure = true; };
  pureOnImpure = make "pure" "cp ${impure} $out" { };
  sealed = make "sealed" "wc -c < ${impure} > $out" {
    outputHashAlgo = "sha256";
    outputHash = builtins.hashString "sha256" "16\n";
  };

  producer = floating "source.drv" "cp ${builtins.unsafeDiscardOutputDependency source.drvPath} $out" {
    outputHashMode = "text";
  };
  dynamic = make "dynamic" "cp ${builtins.outputOf producer.outPath "out"} $out" { };
}
