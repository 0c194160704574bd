import email
import email.policy

from aiosmtpd.controller import Controller

from tests.servers.processes import LOOPBACK, free_port


class MailServer:
    """An SMTP server that keeps what it is sent in `messages`, and refuses the addresses in `refused`."""

    def __init__(self):
        self.port = free_port()
        self.url = f"smtp://{LOOPBACK}:{self.port}"
        self.messages = []
        self.refused = set()
        # Called once a message is kept and before its sender is told so.
        self.before_reply = lambda message: None
        self._controller = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.stop()

    def start(self):
        self._controller = Controller(self, hostname=LOOPBACK, port=self.port, ready_timeout=60)
        self._controller.start()
        return self

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    def messages_to(self, address):
        return [message for message in self.messages if address in message["To"]]

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refused:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.messages.append(message)
        self.before_reply(message)
        return "250 OK"
