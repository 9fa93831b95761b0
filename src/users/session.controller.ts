import { Controller, Delete, Get, Post, Put, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { type Actor, CurrentActor, Operation, ValidBody } from '../platform/http';
import { PasswordsService } from './passwords.service';
import { clearSessionCookie, csrfTokenOf, readSessionCookie, writeSessionCookie } from './session-cookie';
import { SessionsService } from './sessions.service';
import { Throttled } from './throttling';
import type { User } from './user.entity';
import {
  type Credentials,
  credentialsSchema,
  linkOwnerSchema,
  linkTokenSchema,
  type PasswordChange,
  passwordChangeSchema,
  type PasswordChoice,
  passwordChoiceSchema,
  loginSchema,
  type LoginView,
} from './users.schema';

@Controller('api/v1/session')
export class SessionController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly passwords: PasswordsService,
  ) {}

  @Get()
  @Operation({ summary: 'Show who is asking', access: 'viewer', returns: loginSchema })
  current(@CurrentActor() actor: Actor, @Req() request: Request): LoginView {
    const cookie = readSessionCookie(request);
    return { ...actor, csrfToken: cookie && csrfTokenOf(cookie) };
  }

  @Post()
  @Throttled()
  @Operation({ summary: 'Log in', access: 'public', returns: loginSchema })
  async logIn(
    @ValidBody(credentialsSchema) credentials: Credentials,
    @Res({ passthrough: true }) response: Response,
  ): Promise<LoginView> {
    return this.open(await this.sessions.verify(credentials, response.req.ip), response);
  }

  @Delete()
  @Operation({ summary: 'Log out', access: 'viewer' })
  async logOut(@Res({ passthrough: true }) response: Response): Promise<void> {
    await this.sessions.close(readSessionCookie(response.req) ?? '');
    clearSessionCookie(response);
  }

  @Post('link-owner')
  @Throttled()
  @Operation({ summary: 'Show whose password a link sets', access: 'public', returns: linkOwnerSchema, status: 200 })
  linkOwner(@ValidBody(linkTokenSchema) { token }: { token: string }): Promise<{ email: string | null }> {
    return this.passwords.ownerOf(token);
  }

  @Post('from-link')
  @Throttled()
  @Operation({ summary: 'Set a password by a link, and log in', access: 'public', returns: loginSchema })
  async choosePassword(
    @ValidBody(passwordChoiceSchema) choice: PasswordChoice,
    @Res({ passthrough: true }) response: Response,
  ): Promise<LoginView> {
    return this.open(await this.passwords.choose(choice), response);
  }

  @Put('password')
  @Throttled()
  @Operation({ summary: "Change one's own password", access: 'viewer', returns: loginSchema })
  async changePassword(
    @CurrentActor() actor: Actor,
    @ValidBody(passwordChangeSchema) change: PasswordChange,
    @Res({ passthrough: true }) response: Response,
  ): Promise<LoginView> {
    return this.open(await this.passwords.change(actor, change), response);
  }

  private async open(user: User, response: Response): Promise<LoginView> {
    const token = await this.sessions.open(user);
    writeSessionCookie(response, token);
    return { name: user.email, role: user.role, userId: user.id, csrfToken: csrfTokenOf(token) };
  }
}
