# Derivations that must come out the same under our builder and the real Nix's.
let
  bash =
    name: attrs: script:
    derivation (
      {
        inherit name;
        system = builtins.currentSystem;
        builder = "/bin/bash";
        args = [
          "-ec"
          # Nix kills a builder that closes its terminal, as a last program would before it exits.
          "export PATH=/bin; ${script}\nexit"
        ];
      }
      // attrs
    );
  leaf = bash "leaf" { } "echo leaf > $out";
  middle = bash "middle" { } "mkdir $out; ln -s ${leaf} $out/leaf";
  link = bash "link" { } "ln -s ${middle} $out";
  package = name: files: bash name { } "for f in ${files}; do mkdir -p $(dirname $out/$f); echo ${name} > $out/$f; done";
  halfCharacter = builtins.substring 0 1 "é";
in
[
  (bash "variables" {
    odd = "a'b\"c\n$d ${halfCharacter} ${placeholder "out"}";
    "name with=sign" = "x";
    HOME = "/elsewhere";
    TERM = "ignored";
  } "tr '\\0' '\\n' < /proc/$$/environ | sort > $out; echo '${halfCharacter}' >> $out")

  (bash "machine" { } ''
    { id; uname -n; pwd; umask; echo $$; ls /etc /proc/self/fd; cat /etc/passwd /etc/group /etc/hosts -
      touch /tmp/a /dev/shm/a; ls -A /build; } > $out
  '')

  (bash "closure" { } "ls $NIX_STORE > $out; cat ${link}/leaf >> $out")

  (bash "as-file" {
    text = "in ${placeholder "out"}";
    passAsFile = [ "text" ];
  } "{ echo $textPath \${text-unset}; cat $textPath; } > $out")

  (bash "structured" {
    __structuredAttrs = true;
    outputs = [
      "out"
      "dev"
    ];
    list = [
      1
      "it's"
      null
      true
    ];
    set = {
      "a b" = false;
      c = 2.0;
    };
    nested = [ { "😀" = 1.0e22; "Ａ" = [ ]; } ];
    fraction = 0.5;
    big = 5000000000;
    text = builtins.fromJSON ''"\u001f\u007f\n/"'';
    unsafeDiscardReferences.out = true;
    outputChecks.dev.allowedReferences = [ ];
  } ". $NIX_ATTRS_SH_FILE; cat .attrs.sh .attrs.json > \${outputs[out]}; touch \${outputs[dev]}")

  (bash "outputs" {
    outputs = [
      "out"
      "lib"
    ];
    unused = middle;
    allowedRequisites = [
      "lib"
      leaf
    ];
  } "echo $lib $out > $out; mkdir $lib; echo ${leaf} > $lib/x; chmod 700 $lib/x")

  (bash "fixed" {
    outputHashAlgo = "md5";
    outputHash = builtins.hashString "md5" "1\n";
  } "echo $NIX_OUTPUT_CHECKED > $out")

  (bash "terminal" { } ''
    for fd in 0 1 2; do if [ -t $fd ]; then echo terminal; else echo other; fi >> $out; done
    stty -a <&2 | grep -o -- '-\?opost' >> $out
    echo reopened > /dev/stderr
    cat /proc/self/personality >> $out
    stat -c %a /build >> $out
  '')

  (bash "32-bits" { system = if builtins.currentSystem == "x86_64-linux" then "i686-linux" else builtins.currentSystem; } "uname -m > $out")

  (bash "no-setuid" { } ''
    touch a
    { chmod 4755 a || echo no setuid; chmod 2755 a || echo no setgid; chmod 1755 a; stat -c %a a; } > $out
  '')

  (bash "graph" {
    exportReferencesGraph = [
      "closure"
      link
      "inside.txt"
      "${middle}/leaf"
    ];
  } "cat closure inside.txt > $out")

  (bash "graph-of-a-derivation" {
    exportReferencesGraph = [
      "graph"
      middle.drvPath
    ];
  } "cp graph $out")

  (bash "structured-graph" {
    __structuredAttrs = true;
    exportReferencesGraph.closure = [
      link
      (builtins.toFile "text" "${builtins.toFile "inner" ""}")
    ];
  } ". $NIX_ATTRS_SH_FILE; cp .attrs.json \${outputs[out]}")

  (derivation {
    name = "profile";
    system = "builtin";
    builder = "builtin:buildenv";
    manifest = leaf;
    derivations = [
      [ "true" 5 1 (package "a" "bin/a bin/both share/a/x .hidden log info/dir") ]
      [ "true" 4 2 (package "b" "bin/b bin/both info/b") leaf ]
      [ "false" 1 1 (package "inactive" "bin/a") ]
      [ "true" 5 1 (bash "linking" { } ''
        mkdir -p $out/nix-support
        ln -s ${package "c" "c/x"} $out/share; ln -s nowhere $out/dangling
        echo ${package "propagated" "bin/a bin/p"} > $out/nix-support/propagated-user-env-packages
      '') ]
    ];
  })
]
