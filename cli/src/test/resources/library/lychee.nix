# testers.lycheeLinkCheck with the real lychee.
{ program }:
with import <nixpkgs> { };
let
  inherit (import ./fixtures.nix) fails;
  lychee = runCommand "lychee" { } "install -D ${/. + program} $out/bin/lychee";
  manual = writeTextDir "page.html" "";
  checking = attrs: link: testers.lycheeLinkCheck ({
    inherit lychee;
    site = writeTextDir "index.html" ''<h1 id="top">A</h1><a href="${link}">a</a>'';
    remap."https://manual\\.test" = manual;
  } // attrs);
  links = checking { };
  failsWith = text: drv: (fails text drv).override { expectedBuilderExitCode = 2; };
in
{
  file = links "index.html#top";
  remapped = links "https://manual.test/page.html";
  externalLinksAreLeftOut = links "https://other.test/";
  fromTheRoot = checking { relocatable = false; } "/index.html";
  excluded = checking { extraConfig.exclude = [ "gone" ]; } "gone.html";
  brokenFile = failsWith "gone.html" (links "gone.html");
  brokenFragment = failsWith "index.html#bottom" (links "index.html#bottom");
  brokenRemapped = failsWith "gone.html" (links "https://manual.test/gone.html");
  notRelocatable = failsWith "/index.html" (links "/index.html");
}
