# Common licences, by Nixpkgs' names.
let
  describe = free: shortName: { inherit free shortName; fullName = shortName; redistributable = free; deprecated = false; };
  spdx = free: name: spdxId: describe free name // { inherit spdxId; fullName = spdxId; url = "https://spdx.org/licenses/${spdxId}.html"; };
in
builtins.mapAttrs (spdx true) {
  agpl3Only = "AGPL-3.0-only";
  agpl3Plus = "AGPL-3.0-or-later";
  artistic1 = "Artistic-1.0";
  artistic2 = "Artistic-2.0";
  asl20 = "Apache-2.0";
  boost = "BSL-1.0";
  bsd0 = "0BSD";
  bsd2 = "BSD-2-Clause";
  bsd3 = "BSD-3-Clause";
  bsdOriginal = "BSD-4-Clause";
  cc-by-40 = "CC-BY-4.0";
  cc-by-sa-40 = "CC-BY-SA-4.0";
  cc0 = "CC0-1.0";
  cddl = "CDDL-1.0";
  curl = "curl";
  epl10 = "EPL-1.0";
  epl20 = "EPL-2.0";
  eupl12 = "EUPL-1.2";
  fdl13Only = "GFDL-1.3-only";
  fdl13Plus = "GFDL-1.3-or-later";
  gpl1Plus = "GPL-1.0-or-later";
  gpl2 = "GPL-2.0";
  gpl2Only = "GPL-2.0-only";
  gpl2Plus = "GPL-2.0-or-later";
  gpl3 = "GPL-3.0";
  gpl3Only = "GPL-3.0-only";
  gpl3Plus = "GPL-3.0-or-later";
  isc = "ISC";
  lgpl2Only = "LGPL-2.0-only";
  lgpl2Plus = "LGPL-2.0-or-later";
  lgpl21 = "LGPL-2.1";
  lgpl21Only = "LGPL-2.1-only";
  lgpl21Plus = "LGPL-2.1-or-later";
  lgpl3 = "LGPL-3.0";
  lgpl3Only = "LGPL-3.0-only";
  lgpl3Plus = "LGPL-3.0-or-later";
  mit = "MIT";
  mit0 = "MIT-0";
  mpl20 = "MPL-2.0";
  ncsa = "NCSA";
  ofl = "OFL-1.1";
  openssl = "OpenSSL";
  postgresql = "PostgreSQL";
  psfl = "Python-2.0";
  ruby = "Ruby";
  unlicense = "Unlicense";
  upl = "UPL-1.0";
  vim = "Vim";
  wtfpl = "WTFPL";
  x11 = "X11";
  zlib = "Zlib";
}
// {
  bsl11 = spdx false "bsl11" "BUSL-1.1";
  free = describe true "free";
  publicDomain = describe true "publicDomain";
  unfree = describe false "unfree";
  unfreeRedistributable = describe false "unfreeRedistributable" // { redistributable = true; };
}
