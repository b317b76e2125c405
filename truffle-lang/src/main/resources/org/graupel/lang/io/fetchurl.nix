# <nix/fetchurl.nix>: a download that needs no package to make it. Bootstrap derivations start here,
# so its arguments and the derivation's attributes are interface.
{
  url,
  name ? baseNameOf (toString url),
  executable ? false,
  unpack ? false,
  hash ? "",
  sha512 ? "",
  sha256 ? "",
  sha1 ? "",
  md5 ? "",
  outputHash ? null,
  outputHashAlgo ? null,
  impure ? false,
  system ? "",
}@arguments:
let
  # By precedence. An SRI hash names its own algorithm.
  given = builtins.filter (each: each.text != "") [
    { algorithm = ""; text = hash; }
    { algorithm = "sha512"; text = sha512; }
    { algorithm = "sha1"; text = sha1; }
    { algorithm = "md5"; text = md5; }
  ];
  chosen = builtins.head (given ++ [ { algorithm = "sha256"; text = sha256; } ]);
  pin.outputHash = arguments.outputHash or chosen.text;
  pin.outputHashAlgo = arguments.outputHashAlgo or chosen.algorithm;

  download = {
    inherit name url executable unpack;
    urls = [ url ];
    system = "builtin";
    builder = "builtin:fetchurl";
    preferLocalBuild = true;
    impureEnvVars = map (scheme: "${scheme}_proxy") [ "http" "https" "ftp" "all" "no" ];
    outputHashMode = if !unpack && !executable then "flat" else "recursive";
  };
in
derivation (download // (if impure then { __impure = true; } else pin))
