# Fixed-output derivations that download with the host's curl and Git.
pkgs:
let
  inherit (pkgs) lib;

  mirrors = {
    apache = [ "https://dlcdn.apache.org/" "https://archive.apache.org/dist/" ];
    cpan = [ "https://www.cpan.org/" ];
    debian = [ "https://deb.debian.org/debian/" ];
    gnome = [ "https://download.gnome.org/" ];
    gnu = [ "https://ftpmirror.gnu.org/" "https://ftp.gnu.org/gnu/" ];
    kernel = [ "https://cdn.kernel.org/pub/" ];
    savannah = [ "https://download.savannah.gnu.org/releases/" ];
    sourceforge = [ "https://downloads.sourceforge.net/" ];
  };

  hashNames = [ "hash" "outputHash" "sha1" "sha256" "sha512" ];

  # Without a hash the build fails and shows the right one.
  hashOf =
    name: attrs:
    let
      given = builtins.filter (key: attrs.${key} or "" != "" && attrs.${key} != null) hashNames;
      key = builtins.head given;
    in
    if given == [ ] then
      { outputHash = lib.fakeHash; }
    else if builtins.length given > 1 then
      throw "'${name}' has more than one hash: ${lib.concatStringsSep ", " given}"
    else
      { outputHash = attrs.${key}; } // lib.optionalAttrs (lib.hasPrefix "sha" key) { outputHashAlgo = key; };

  fetch =
    { name, tool, script, variables ? [ ] }:
    attrs:
    pkgs.runCommandLocal name (
      removeAttrs attrs (hashNames ++ [ "name" ])
      // hashOf name attrs
      // {
        nativeBuildInputs = [ tool ] ++ attrs.nativeBuildInputs or [ ];
        impureEnvVars = lib.fetchers.proxyImpureEnvVars ++ variables ++ attrs.impureEnvVars or [ ];
      }
    ) (builtins.readFile script);

  fromForge =
    defaultDomain: archive:
    { owner, repo, rev ? "refs/tags/${attrs.tag or (throw "'${owner}/${repo}' needs 'rev' or 'tag'")}", ... }@attrs:
    let
      home = "https://${attrs.domain or attrs.githubBase or defaultDomain}/${owner}/${repo}";
      needsGit = builtins.any (key: attrs.${key} or false) [ "fetchSubmodules" "leaveDotGit" "deepClone" "forceFetchGit" ];
      common = { name = "source"; } // removeAttrs attrs [ "owner" "repo" "rev" "tag" "domain" "githubBase" ] // {
        passthru = { inherit owner repo rev; tag = attrs.tag or null; } // attrs.passthru or { };
        meta = { homepage = home; } // attrs.meta or { };
      };
    in
    if needsGit || attrs ? sparseCheckout then
      pkgs.fetchgit ({ inherit rev; url = "${home}.git"; fetchSubmodules = false; } // common)
    else
      pkgs.fetchzip ({ url = home + archive repo rev; } // common);
in
{
  fetchurl = lib.makeOverridable (
    { url ? builtins.head (attrs.urls or (throw "fetchurl needs 'url' or 'urls'")), urls ? [ url ],
      executable ? false, recursiveHash ? false, curlOptsList ? [ ], ... }@attrs:
    let
      sites = lib.unique (lib.concatMap (url: lib.defaultTo [ ] (builtins.match "mirror://([[:alnum:]]+)/.*" url)) urls);
    in
    fetch
      {
        name = attrs.name or (if attrs ? pname then "${attrs.pname}-${attrs.version}" else baseNameOf url);
        tool = pkgs.curl;
        script = ./fetch-url.sh;
        variables = [ "NIX_CURL_FLAGS" ] ++ map (site: "NIX_MIRRORS_${site}") sites;
      }
      (
        attrs
        // lib.genAttrs' sites (site: lib.nameValuePair "mirrors_${site}" (mirrors.${site} or [ ]))
        // {
          inherit url;
          urls = map (lib.replaceStrings [ " " ] [ "%20" ]) urls;
          curlOptsList = lib.escapeShellArgs curlOptsList;
          outputHashMode = if executable || recursiveHash then "recursive" else "flat";
        }
      )
  );

  fetchzip = lib.makeOverridable (
    { url ? builtins.head attrs.urls, extension ? null, stripRoot ? true, postFetch ? "", ... }@attrs:
    let
      archive = if extension == null then baseNameOf (builtins.head (lib.splitString "?" url)) else "download.${extension}";
    in
    pkgs.fetchurl (
      lib.optionalAttrs (!(attrs ? pname)) { name = "source"; }
      // attrs
      // {
        inherit archive stripRoot;
        recursiveHash = true;
        downloadToTemp = true;
        nativeBuildInputs = lib.optional (lib.hasSuffix ".zip" archive) pkgs.unzip ++ attrs.nativeBuildInputs or [ ];
        postFetch = builtins.readFile ./fetch-zip.sh + postFetch;
      }
    )
  );

  fetchgit = lib.makeOverridable (
    { url, tag ? null, rev ? if tag == null then "HEAD" else "refs/tags/${tag}", fetchSubmodules ? true,
      sparseCheckout ? [ ], ... }@attrs:
    let
      suffix = lib.optionalString (builtins.match "[0-9a-f]{7,}" rev != null) "-${builtins.substring 0 7 rev}";
    in
    fetch
      {
        name = attrs.name or (lib.removeSuffix ".git" (baseNameOf url) + suffix);
        tool = pkgs.git;
        script = ./fetch-git.sh;
        variables = [ "GIT_PROXY_COMMAND" ];
      }
      (
        attrs
        // {
          inherit rev fetchSubmodules;
          sparseCheckout = lib.concatLines sparseCheckout;
          outputHashMode = "recursive";
        }
      )
  );

  fetchFromGitHub = lib.makeOverridable (fromForge "github.com" (_: rev: "/archive/${rev}.tar.gz"));
  fetchFromGitLab = lib.makeOverridable (
    fromForge "gitlab.com" (repo: rev: "/-/archive/${lib.escapeURL rev}/${repo}.tar.gz")
  );
}
