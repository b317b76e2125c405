# Fetchers and testers against a server on loopback, which has hello-1.tar.gz and repo.git.
{ server, fileHash, treeHash, rev }:
with import <nixpkgs> { };
let
  tree = { hash = treeHash; };
  download = name: path: testers.runCommand {
    inherit name;
    nativeBuildInputs = [ cacert curl ];
    script = "curl --fail -o /dev/null ${server}/${path}; touch $out";
  };
  recipe = writeText "recipe.nix" ''
    pkgs: pkgs.stdenv.mkDerivation {
      name = "hello-imported";
      src = pkgs.fetchurl { url = "mirror://gnu/hello-1.tar.gz"; sha256 = "${fileHash}"; };
      installPhase = "cp greeting $out";
    }
  '';
in
{
  good = {
    secondAddress = fetchurl { name = "second"; urls = [ "${server}/absent" "${server}/hello-1.tar.gz" ]; sha256 = fileHash; };
    unpacked = fetchzip (tree // { url = "${server}/hello-1.tar.gz"; });
    byCommit = testers.invalidateFetcherByDrvHash fetchgit (tree // { inherit rev; name = "repo"; url = "${server}/repo.git"; });
    byTag = fetchgit (tree // { tag = "v1"; url = "${server}/repo.git"; });
    reached = download "reach" "hello-1.tar.gz";
  };
  bad = {
    # Its hash is that of a test that has passed, so only the salt makes it run.
    unreached = download "reach" "absent";
    wrongRevision = testers.invalidateFetcherByDrvHash fetchgit (tree // { rev = "v2"; name = "repo"; url = "${server}/repo.git"; });
    noHash = fetchurl { url = "${server}/hello-1.tar.gz"; };
  };
  imported = import recipe pkgs;
}
