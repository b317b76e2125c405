package org.graupel.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;

/** A server on loopback that hands each request's head and raw socket to a test. */
final class ScriptedServer implements AutoCloseable {
  interface Handler {
    void answer(String head, Socket socket) throws Exception;
  }

  final List<String> heads = new CopyOnWriteArrayList<>();
  private final ServerSocket listener;

  ScriptedServer(Handler handler) throws IOException {
    this(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()), handler);
  }

  ScriptedServer(ServerSocket listener, Handler handler) {
    this.listener = listener;
    inBackground(
        () -> {
          while (true) {
            Socket socket = listener.accept();
            inBackground(() -> serve(socket, handler));
          }
        });
  }

  private Socket serve(Socket socket, Handler handler) throws Exception {
    try (socket) {
      StringBuilder head = new StringBuilder();
      while (head.indexOf("\r\n\r\n") < 0) {
        head.append((char) new DataInputStream(socket.getInputStream()).readUnsignedByte());
      }
      heads.add(head.toString());
      handler.answer(head.toString(), socket);
    }
    return socket;
  }

  /** The work ends with an exception when its socket closes. */
  static void inBackground(Callable<Object> work) {
    Thread.startVirtualThread(new FutureTask<>(work));
  }

  static void reply(Socket socket, int status, String body, String... headers) throws IOException {
    reply(socket, status, body.getBytes(UTF_8), body.getBytes(UTF_8).length, headers);
  }

  static void reply(Socket socket, int status, byte[] body, int claimedLength, String... headers)
      throws IOException {
    StringBuilder head = new StringBuilder("HTTP/1.1 " + status + " X\r\nConnection: close\r\n");
    for (String header : headers) {
      head.append(header).append("\r\n");
    }
    head.append("Content-Length: ").append(claimedLength).append("\r\n\r\n");
    socket.getOutputStream().write(head.toString().getBytes(UTF_8));
    socket.getOutputStream().write(body);
  }

  /** Joins a client to a port of loopback. */
  static void splice(Socket client, int port) throws IOException {
    try (Socket server = new Socket(InetAddress.getLoopbackAddress(), port)) {
      inBackground(() -> client.getInputStream().transferTo(server.getOutputStream()));
      server.getInputStream().transferTo(client.getOutputStream());
    }
  }

  int port() {
    return listener.getLocalPort();
  }

  String url() {
    return "http://127.0.0.1:" + port();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
