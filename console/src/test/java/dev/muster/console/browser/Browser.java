package dev.muster.console.browser;

import static org.awaitility.Awaitility.await;

import dev.muster.testkit.Outside;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.WindowType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;

/** Headless Chromium, as installed. It downloads nothing, and resolves no name but loopback's. */
public final class Browser implements AutoCloseable {
  public static final Duration PATIENCE = Duration.ofSeconds(Integer.getInteger("patience", 30));

  private final ChromeDriver driver;
  private final URI base;

  public Browser(URI base, Path folder, String... flags) {
    this.base = base;
    LoggingPreferences logs = new LoggingPreferences();
    logs.enable(LogType.BROWSER, Level.WARNING);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(program("chromium"))
            .addArguments(
                "--headless=new",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-dev-shm-usage",
                "--window-size=1280,900",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE " + base.getHost(),
                "--disable-features=BackForwardCache,RenderDocument",
                "--user-data-dir=" + folder);
    options.addArguments(flags);
    options.setExperimentalOption(
        "prefs",
        Map.of(
            "credentials_enable_service", false, "profile.password_manager_leak_detection", false));
    options.setCapability(ChromeOptions.LOGGING_PREFS, logs);
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(program("chromedriver"))
                .build(),
            options);
  }

  private static File program(String name) {
    return new File(Outside.tool(name));
  }

  /** Takes a path of the system, or a whole address. */
  public void open(String address) {
    driver.get(base.resolve(address).toString());
  }

  /** The path, query and fragment. */
  public String address() {
    return driver.getCurrentUrl().substring(base.toString().length());
  }

  /** Opens a window, and works in it from now on. Returns its handle. */
  public String newWindow() {
    return driver.switchTo().newWindow(WindowType.WINDOW).getWindowHandle();
  }

  public void use(String window) {
    driver.switchTo().window(window);
  }

  /** Closes this window, and goes on in the first. */
  public void closeWindow() {
    driver.close();
    use(driver.getWindowHandles().iterator().next());
  }

  public int windows() {
    return driver.getWindowHandles().size();
  }

  /** For holding keys and buttons down. */
  public Actions actions() {
    return new Actions(driver);
  }

  /** A command of the DevTools protocol. */
  public void command(String name, Map<String, Object> parameters) {
    driver.executeCdpCommand(name, parameters);
  }

  public WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** The visible text of each element that matches and is shown. */
  public List<String> texts(String selector) {
    return ((List<?>)
            run(
                "return [...document.querySelectorAll(arguments[0])].filter(one => one.checkVisibility()).map(one => one.innerText)",
                selector))
        .stream().map(text -> text.toString().replaceAll("\\s+", " ").strip()).toList();
  }

  public String text(String selector) {
    return String.join(" ", texts(selector));
  }

  public void awaitText(String selector, String wanted) {
    until(() -> text(selector).contains(wanted));
  }

  /** The control of a form field. */
  public WebElement field(String name) {
    return find("[name='" + name + "']:not([type=hidden])");
  }

  public String value(String name) {
    return field(name).getDomProperty("value");
  }

  public void type(String name, String text) {
    field(name).sendKeys(Keys.chord(Keys.CONTROL, "a"), text);
  }

  public void choose(String name, String value) {
    find("[name='" + name + "'] [value='" + value + "']").click();
  }

  /**
   * Follows the first link or button of the page's content with this text, and waits for the next
   * page.
   */
  public void press(String label) {
    follow(
        driver.findElement(
            By.xpath("//main//*[self::a or self::button][normalize-space()='" + label + "']")));
  }

  public void follow(WebElement element) {
    leave(element::click);
  }

  /** Does something that leads to another page, and waits for that. */
  public void leave(Runnable action) {
    run("document.left = true");
    action.run();
    until(() -> (Boolean) run("return !document.left && document.readyState === 'complete'"));
  }

  /** Types wherever the focus is. */
  public void keys(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  /** Presses Tab until the focus is on a match, and fails if it never gets there. */
  public void tabTo(String selector) {
    for (int presses = 0; presses < 60; presses++) {
      if (hasFocus(selector)) {
        return;
      }
      keys(Keys.TAB);
    }
    throw new AssertionError("Tab does not reach " + selector);
  }

  public boolean hasFocus(String selector) {
    return (Boolean) run("return document.activeElement.matches(arguments[0])", selector);
  }

  public Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  /** Takes over a session, given as {@code name=value}, in place of all cookies. */
  public void useCookie(String cookie) {
    forgetCookies();
    String[] pair = cookie.split("=", 2);
    driver.executeCdpCommand(
        "Network.setCookie",
        Map.of("name", pair[0], "value", pair[1], "url", base.toString(), "path", "/console"));
  }

  public void forgetCookies() {
    driver.executeCdpCommand("Network.clearBrowserCookies", Map.of());
  }

  /**
   * Script errors, policy violations and missing files since the last call. A refused page is none.
   */
  public List<String> complaints() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .filter(
            message ->
                message.contains("/assets/") || !message.contains("responded with a status of 4"))
        .toList();
  }

  public static void until(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(25))
        .atMost(PATIENCE)
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .until(condition);
  }

  @Override
  public void close() {
    driver.quit();
  }
}
