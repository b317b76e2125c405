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
          "export PATH=/bin; ${script}"
        ];
      }
      // attrs
    );
  leaf = bash "leaf" { } "echo leaf > $out";
  middle = bash "middle" { } "mkdir $out; ln -s ${leaf} $out/leaf";
  link = bash "link" { } "ln -s ${middle} $out";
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
]
