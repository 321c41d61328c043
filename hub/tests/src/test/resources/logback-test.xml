<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%d{HH:mm:ss.SSS} %-5level %logger{0}: %msg%n</pattern></encoder>
  </appender>
  <!-- It complains of a server that a test has crashed on purpose. -->
  <logger name="io.zonky" level="OFF"/>
  <root level="WARN"><appender-ref ref="console"/></root>
</configuration>
