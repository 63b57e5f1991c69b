import Link from "next/link";

export const metadata = { title: "Seed bank", icons: "data:," };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <nav>
          <Link href="/">Seeds</Link> <Link href="/sowing">Sowing</Link>
        </nav>
        <main>{children}</main>
      </body>
    </html>
  );
}
