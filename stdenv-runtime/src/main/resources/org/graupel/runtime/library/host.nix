# What builds take from the host, and fingerprints that change when those tools do.
#
# In this file alone, Graupel lets __pathExists and __hashFile see files that the evaluation has not
# been granted. So it must export no function: a caller could choose what they look at.
let
  folders = [
    "/usr/bin"
    "/bin"
  ];

  firstExisting =
    paths:
    let
      found = builtins.filter __pathExists paths;
    in
    if found == [ ] then null else builtins.head found;

  find = name: firstExisting (map (folder: "${folder}/${name}") folders);

  require =
    name: package:
    if find name == null then
      throw "<graupel> builds with the host's '${name}', which is not in /usr/bin or /bin. Install the package '${package}'."
    else
      find name;

  fingerprint =
    files:
    builtins.hashString "sha256" (
      toString (map (file: if file == null then "absent" else __hashFile "sha256" file) files)
    );

  shell = require "bash" "bash";
in
{
  inherit shell;

  path = builtins.concatStringsSep ":" folders;

  # Debian reaches cc and awk through /etc/alternatives.
  deps = [
    "/bin"
    "/etc/alternatives"
    "/lib"
    "/lib64"
    "/usr"
  ];

  # One program stands for each package: hashing all that a build might run would take seconds.
  toolsFingerprint = fingerprint (
    [ shell ]
    ++ map find [
      "cp"
      "make"
      "sed"
    ]
  );

  # ldd is a small script that holds the C library's version.
  compilerFingerprint = fingerprint [
    (require "cc" "gcc")
    (find "as")
    (find "ldd")
  ];
}
