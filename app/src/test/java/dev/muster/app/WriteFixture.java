package dev.muster.app;

import static dev.muster.app.RunningSystem.PASSWORD;
import static dev.muster.app.Stage.until;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import dev.muster.server.store.Backup;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Writes the {@link Fixture} of the current format. It runs only when it is named. */
class WriteFixture {
  private static final String API = "/api/v1/";

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();

  @Test
  void write() throws IOException {
    system.start(folder.resolve("data"), Clock.systemUTC());
    Web admin = system.admin();
    Web web = new Web(system.server().addresses().base());
    Properties facts = new Properties();
    system.addUser("alice");
    system.addUser("bob");
    admin.put(API + "users/alice", "{'displayName':'Ålice 李'}").is(200);
    McpttId fire = system.addOffNetworkGroup("fire", "alice", "bob");
    admin.put(API + "users/alice/profiles/2", "{'name':'Commander','priority':5}").is(201);
    admin.patch(API + "users/alice/profiles/2", "{'priority':77}").is(200);
    facts.put("refresh", web.tokens("bob", PASSWORD, "openid").path("refresh_token").asText());

    admin.patch(API + "groups/fire", "{'protect-media':true}").is(200);
    admin.put(API + "templates/medic", "{'values':{'priority':33}}").is(201);
    Web.Answer imported =
        admin.send("POST", API + "imports", "", "name,template\ncarol,medic".getBytes(UTF_8));
    facts.put("activation", Web.find("token=([\\w-]+)", imported.is(200).text()));
    admin.put(API + "partners/county.example", "{'url':'https://county.example'}").is(201);
    admin
        .postJson(
            API + "users/alice/profiles/1/lmr-keys",
            "{'technology':'TETRA','entity-identity':'262-1001-1','lmr-identity':'262-1001-2','ukek':'%s'}"
                .formatted(StoredFormatsTest.UKEK))
        .is(200);

    MusterClient alice = system.signIn(system.builder().storage(folder.resolve("radio")), "alice");
    alice.select(fire);
    until(() -> alice.security().groupKeyId(fire).isPresent());
    facts.put("group-key", alice.security().groupKeyId(fire).orElseThrow());
    facts.put("client", alice.clientId());
    alice.emergencies().raiseAlert();
    alice.close();
    system.stop();

    Path backup = folder.resolve("backup");
    new Cli(Map.of()).run("backup", backup, "--data", folder.resolve("data")).is(0);
    facts.put("time", Instant.now().toString());
    new Fixture(folder, facts).pack(Backup.check(backup).format());
  }
}
