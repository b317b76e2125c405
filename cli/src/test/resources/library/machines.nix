# Machine tests. Each boots real guests, so one test checks many things.
with import <nixpkgs> { };
let
  foo =
    { config, lib, pkgs, ... }:
    {
      options.services.foo = {
        enable = lib.mkEnableOption "foo";
        port = lib.mkOption { type = lib.types.port; default = 8080; };
      };
      config = lib.mkIf config.services.foo.enable {
        users.users.foo = { isSystemUser = true; group = "foo"; };
        users.groups.foo = { };
        systemd.services.foo = {
          wantedBy = [ "multi-user.target" ];
          after = [ "network.target" ];
          path = [ pkgs.busybox ];
          environment.GREETING = "it's \"$5\"";
          preStart = ''printf %s "$GREETING" >/var/lib/foo/index.html'';
          script = "exec busybox httpd -f -h /var/lib/foo -p ${toString config.services.foo.port}";
          serviceConfig = { User = "foo"; StateDirectory = "foo"; };
        };
      };
    };
in
{
  pair = testers.nixosTest {
    name = "pair";
    defaults.imports = [ foo ];
    nodes.web-server = { services.foo.enable = true; networking.hostName = "web"; virtualisation = { cores = 2; memorySize = 512; }; };
    nodes.client =
      { nodes, pkgs, ... }:
      {
        environment.systemPackages = [ pkgs.hello ];
        environment.variables.PORT = nodes.web-server.services.foo.port;
        environment.etc."app/secret" = { text = "it's"; mode = "0640"; user = "alice"; group = "wheel"; };
        users.users.alice = { isNormalUser = true; extraGroups = [ "wheel" ]; password = "a:b"; };
        systemd.services.broken = { script = "exit 3"; serviceConfig.Type = "oneshot"; };
      };
    testScript = { nodes, ... }: ''
      start_all()
      web_server.wait_for_unit("foo.service")
      web_server.wait_for_open_port(${toString nodes.web-server.services.foo.port})

      with subtest("machines reach each other by name"):
          t.assertEqual(client.wait_until_succeeds("curl -sf http://web:$PORT/"), "it's \"$5\"")
          client.wait_for_open_port(8080, "web-server")

      with subtest("each has its own configuration"):
          t.assertIn("Hello", client.succeed("hello"))
          web_server.fail("hello")
          t.assertEqual(web_server.succeed("hostname", "nproc").split(), ["web", "2"])
          t.assertEqual(client.succeed("stat -c '%a %U %G' /etc/app/secret"), "640 alice wheel\n")
          t.assertEqual(client.succeed("su - alice -c 'pwd; id -u; id -Gn'").split(), ["/home/alice", "1000", "users", "wheel"])
          client.succeed("grep -F 'alice:$6$' /etc/shadow")

      with subtest("commands"):
          t.assertEqual(client.execute("echo é; false | true"), (1, "é\n"))
          t.assertEqual(client.execute("sleep 100", timeout=1)[0], 124)
          t.assertEqual(client.systemctl("start broken")[0], 1)
          with t.assertRaisesRegex(Exception, "reached state .failed"):
              client.wait_for_unit("broken")
          with t.assertRaisesRegex(Exception, "no pending jobs"):
              client.wait_for_unit("absent")

      with subtest("files go both ways, and outlast a crash"):
          client.copy_from_host("${writeText "note" "a note"}", "/root/new folder/it's")
          client.succeed("sync")
          web_server.shutdown()
          client.crash()
          client.wait_for_file("/root/new folder/it's")
          client.copy_from_vm("/root/new folder", "copied")
    '';
  };

  failing = testers.runNixOSTest {
    name = "failing";
    nodes.only = { };
    testScript = ''
      with subtest("the part"):
          machine.succeed("echo from the guest >&2; exit 7")
    '';
  };

  endless = testers.runNixOSTest {
    name = "endless";
    globalTimeout = 2;
    nodes.machine = { };
    testScript = ''
      while True:
          try:
              machine.wait_for_file("/never")
          except Exception:
              pass
    '';
  };
}
