# What builds take from the host, and fingerprints that change when those tools do.
#
# In this file alone, Graupel lets __pathExists, __readDir and __hashFile see files that the evaluation
# has not been granted. So it must export no function: a caller could choose what they look at.
let
  systemFolders = [ "/usr/bin" "/bin" ];
  folders = systemFolders ++ [ "/usr/local/bin" "/usr/games" "/usr/local/games" "/usr/sbin" ];

  firstExisting =
    paths:
    if paths == [ ] then
      null
    else if __pathExists (builtins.head paths) then
      builtins.head paths
    else
      firstExisting (builtins.tail paths);

  findIn = places: name: firstExisting (map (folder: "${folder}/${name}") places);
  find = findIn systemFolders;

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

  # The first file stands for the package. The others may be absent.
  survey = files: {
    found = builtins.head files != null;
    files = builtins.filter (file: file != null) files;
    fingerprint = fingerprint [ (builtins.head files) ];
  };

  shell = require "bash" "bash";
in
{
  inherit shell folders systemFolders;

  # Debian reaches cc and awk through /etc/alternatives.
  deps = [
    "/bin"
    "/etc/alternatives"
    "/lib"
    "/lib64"
    "/usr"
  ];

  # One program stands for each package: hashing all that a build might run would take seconds.
  toolsFingerprint = fingerprint ([ shell ] ++ map find [ "cp" "make" "sed" ]);

  # ldd is a small script that holds the C library's version.
  compilerFingerprint = fingerprint [ (require "cc" "gcc") (find "as") (find "ldd") ];

  # For machine tests: the newest kernel that can mount the host's folders, or null.
  kernel =
    let
      describe = version: rec {
        modules = "/lib/modules/${version}";
        image = firstExisting [ "${modules}/vmlinuz" "/boot/vmlinuz-${version}" ];
        # Many hosts let only root read the image.
        fingerprint = __hashFile "sha256" "${modules}/modules.order";
      };
      versions = if __pathExists "/lib/modules" then builtins.attrNames (__readDir "/lib/modules") else [ ];
      usable = builtins.filter (kernel: kernel.image != null && __pathExists "${kernel.modules}/kernel/fs/9p") (
        map describe (builtins.sort (a: b: builtins.compareVersions a b > 0) versions)
      );
    in
    if usable == [ ] then null else builtins.head usable;

  packages = builtins.mapAttrs (
    _: entry:
    if entry ? header then
      survey [ (findIn [ "/usr/include" "/usr/local/include" ] entry.header) ]
    else
      survey (map (findIn folders) entry.programs)
  ) (import ./host/catalogue.nix);

  programs = builtins.mapAttrs (name: _: survey [ (findIn folders name) ]) (
    builtins.foldl' (names: folder: names // __readDir folder) { } (builtins.filter __pathExists folders)
  );
}
