# One network joins all guests. As in NixOS's tests, the nth name in order has 192.168.1.n on eth1.
{ config, lib, name, nodeNumber, nodes, ... }:
let
  inherit (lib) mkOption types;
  inherit (config.networking) hostName primaryIPAddress;
  line = name: node: "${node.networking.primaryIPAddress} ${toString (lib.unique [ node.networking.hostName name ])}\n";
in
{
  options.networking = {
    hostName = mkOption { type = types.strMatching "[[:alnum:]]([[:alnum:]_-]{0,61}[[:alnum:]])?"; default = name; };
    primaryIPAddress = mkOption { type = types.str; readOnly = true; default = "192.168.1.${toString nodeNumber}"; };
  };

  config = {
    environment.etc = {
      hostname.text = "${hostName}\n";
      hosts.text = "127.0.0.1 localhost\n::1 localhost\n${lib.concatStrings (lib.mapAttrsToList line nodes)}";
      machine-id.text = "${builtins.hashString "md5" name}\n";
      "nsswitch.conf".text = lib.mkDefault "passwd: files systemd\ngroup: files systemd\nshadow: files\nhosts: files\n";
    };
    system.build.activation = ''
      ip link set eth0 name eth1
      ip address add ${primaryIPAddress}/24 dev eth1
      ip link set eth1 up
    '';
  };
}
