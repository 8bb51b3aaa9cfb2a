<configuration>
  <appender name="out" class="ch.qos.logback.core.ConsoleAppender">
    <encoder>
      <pattern>%level %logger{0} %message%n</pattern>
    </encoder>
  </appender>
  <logger name="com.zaxxer.hikari" level="OFF"/>
  <root level="WARN">
    <appender-ref ref="out"/>
  </root>
</configuration>
