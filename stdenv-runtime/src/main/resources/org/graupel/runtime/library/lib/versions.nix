# The parts of a version.
lib:
let
  part = index: version: builtins.elemAt (builtins.splitVersion version) index;
  first = size: parts: lib.concatStringsSep "." (lib.take size parts);
in
{
  inherit (builtins) compareVersions splitVersion;
  major = part 0;
  minor = part 1;
  patch = part 2;
  majorMinor = version: first 2 (builtins.splitVersion version);
  pad =
    size: version:
    let
      numbers = builtins.head (lib.splitString "-" version);
    in
    first size (builtins.splitVersion numbers ++ lib.replicate size "0") + lib.removePrefix numbers version;
}
