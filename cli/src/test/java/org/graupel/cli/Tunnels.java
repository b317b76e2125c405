package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Base64;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/** A proxy on loopback that answers every CONNECT with a tunnel to one port of loopback. */
final class Tunnels {
  private Tunnels() {}

  static ServerSocket to(int port) throws IOException {
    return to(port, "");
  }

  /** The login is USER:PASSWORD, or empty if none is wanted. */
  static ServerSocket to(int port, String login) throws IOException {
    ServerSocket proxy = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    start(
        () -> {
          while (true) {
            Socket client = proxy.accept();
            start(() -> tunnel(client, port, login));
          }
        });
    return proxy;
  }

  private static long tunnel(Socket client, int port, String login) throws IOException {
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), port)) {
      StringBuilder head = new StringBuilder();
      while (head.indexOf("\r\n\r\n") < 0) {
        head.append((char) new DataInputStream(client.getInputStream()).readByte());
      }
      if (head.indexOf(Base64.getEncoder().encodeToString(login.getBytes(UTF_8))) < 0) {
        String challenge =
            "Proxy-Authenticate: Basic realm=\"x\"\r\nContent-Length: 0\r\nConnection: close";
        client
            .getOutputStream()
            .write(("HTTP/1.1 407 No\r\n" + challenge + "\r\n\r\n").getBytes(UTF_8));
        return 0;
      }
      client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
      start(() -> server.getInputStream().transferTo(client.getOutputStream()));
      return client.getInputStream().transferTo(server.getOutputStream());
    }
  }

  /** It ends with an exception when its socket closes. */
  private static void start(Callable<Long> work) {
    Thread.startVirtualThread(new FutureTask<>(work));
  }
}
